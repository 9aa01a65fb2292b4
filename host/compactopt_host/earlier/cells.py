"""Numbers and choices, as people and spreadsheets write them."""

import contextlib
import math
import re
from collections.abc import Iterable
from typing import Any

from ..journal.records import Record

NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,250 may be either
# With both marks, one of them twice, or spaces, there is no doubt.
_THOUSANDS = re.compile(
    r"[-+]?\d{1,3}(?:([.,])\d{3}(?:(?:\1\d{3})+|(?:\1\d{3})*(?!\1)[.,]\d+)"
    r"|([ '’\xa0\u202f])\d{3}(?:\2\d{3})*(?:[.,]\d+)?)"
)
_TRUTH = dict.fromkeys(("true", "1", "yes", "on", "wahr"), True)
_TRUTH |= dict.fromkeys(("false", "0", "no", "off", "falsch"), False)


def bare(text: str) -> str:
    return text.strip().replace("−", "-").removesuffix("%").rstrip()


def decimal_marks(cells: Iterable[str], delimiter: str) -> set[str]:
    """Those that the file surely uses before decimals. Between commas, that is the point."""
    sure = (cell for cell in map(bare, cells) if NUMBER.fullmatch(cell) and not _GROUPED.fullmatch(cell))
    return {mark for cell in sure for mark in ".," if mark in cell} or ({"."} if delimiter == "," else set())


class Cells:
    def __init__(self, row: list[str], marks: set[str]) -> None:
        self._row, self._marks = row, marks

    def text(self, at: int | None) -> str:
        return self._whole(at).strip()

    def _whole(self, at: int | None) -> str:
        return self._row[at] if at is not None and at < len(self._row) else ""

    def number(self, name: str, at: int | None) -> float:
        """12% is 12."""
        text = bare(self.text(at))
        if found := _THOUSANDS.fullmatch(text):
            return float(text.replace(found[1] or found[2], "").replace(",", "."))
        if not NUMBER.fullmatch(text) or not math.isfinite(value := float(text.replace(",", "."))):
            raise ValueError(
                f"{name} is {self.text(at)[:40]!r}, not a number" if text else f"it has no {name}"
            )
        if _GROUPED.fullmatch(text) and {text[-4]} != self._marks:
            raise ValueError(f"{name} is {text}, which may have a thousands mark. Save the file without them")
        return int(text) if text.lstrip("+-").isdigit() and name != "cost" else value

    def bounded(self, name: str, at: int | None, highest: float, unit: str = "") -> float:
        """12% is 0.12 of something that goes up to about 1, unless its unit is per cent."""
        value = self.number(name, at)
        if not self.text(at).endswith("%") or unit == "%" or abs(highest) > 5:
            return value
        return float(f"{value}e-2") if "e" not in str(value) else value / 100

    def value(self, name: str, at: int | None, spec: Record) -> Any:
        if "low" in spec:
            return self.bounded(name, at, max(-spec["low"], spec["high"]), spec.get("unit", ""))
        whole, text = self._whole(at), self.text(at)
        choices = [spec["value"]] if "value" in spec else spec.get("choices", [False, True])
        if same := [choice for choice in choices if as_exported(choice, choices) == whole]:
            return same[0]
        words = [choice for choice in choices if isinstance(choice, str)]
        for fold in (str.__str__, str.casefold):
            for typed in (text, text.removeprefix("'")):
                if len(same := [word for word in words if fold(word.strip()) == fold(typed)]) == 1:
                    return same[0]
        if any(isinstance(choice, bool) for choice in choices) and text.lower() in _TRUTH:
            return _TRUTH[text.lower()]
        with contextlib.suppress(ValueError):
            return self.number(name, at)
        return text


def as_exported(value: Any, choices: Iterable[Any] = ()) -> str:
    """Text that a spreadsheet would run as a formula, or that reads as another choice, gets an apostrophe."""
    if not isinstance(value, str):
        return str(value)
    is_formula = value.lstrip().startswith(tuple("=+-@")) or value[:1] in ("\t", "\r", "'")
    is_twin = any(str(other) == value for other in choices if not isinstance(other, str))
    return f"'{value}" if is_formula or is_twin else value
