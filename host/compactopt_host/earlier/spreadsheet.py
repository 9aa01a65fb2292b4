"""Measurements in a CSV file, as any spreadsheet may have saved it."""

import contextlib
import csv
import io
import itertools
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from compactopt.space.described import Space

from ..files.decoding import encoding_of
from ..journal.records import Record
from ..text.errors import CompactoptError
from ..text.wording import Labels
from ..tuning.model import Plan

Row = tuple[str, Record | str]  # what to call it, and a trial's fields or what is wrong with it
MOST_BYTES = 20_000_000
_HEADER_WITHIN = 50  # lines
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,250 may be either
# With both marks, or with spaces, there is no doubt.
_THOUSANDS = re.compile(
    r"[-+]?\d{1,3}(?:([.,])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+"
    r"|([ '’\xa0\u202f])\d{3}(?:\2\d{3})*(?:[.,]\d+)?)"
)
_UNIT = re.compile(r"(.*?)\s*(?:\((.*)\)|\[(\D.*)\])")
_TRUTH = {
    "true": True,
    "false": False,
    "1": True,
    "0": False,
    "yes": True,
    "no": False,
    "wahr": True,
    "falsch": False,
}


def spreadsheet_rows(path: Path, plan: Plan) -> Iterator[Row]:
    labels, space = Labels(plan.parameters), Space(plan.parameters)
    cells_of = {
        name: [f"{name}[{at}]" for at in range(length)] or [name] for name, _, _, length in space.layout
    }
    fixed = {name for name, kinds, _, _ in space.layout if all(kind.levels == 1 for kind in kinds)}
    try:
        header, rows = _table(path)
    except csv.Error as error:
        raise CompactoptError(f"{path} is neither a journal nor a CSV file: {error}") from None
    columns = _Columns(path, header, labels)
    wanted = {cell: columns.find(cell, "params.") for cells in cells_of.values() for cell in cells}
    missing = [cell for cell, at in wanted.items() if at is None and cell.partition("[")[0] not in fixed]
    if missing:
        raise CompactoptError(
            f"{path} has no column for {', '.join(missing[:10])}; it has {', '.join(header)[:200]}"
        )
    own = {name: columns.find(name, "") for name in ("cost", "violation", "failure")}
    limits = {name: columns.find(name, "measurements.") for name in plan.limits}
    numeric = [
        at for at in (*wanted.values(), own["cost"], own["violation"], *limits.values()) if at is not None
    ]
    marks = _decimal_marks(row[at].strip() for _, row in rows for at in numeric if at < len(row))
    for number, row in rows:
        try:
            if "".join(row[len(header) :]).strip():
                raise ValueError("it has more cells than the header")
            cells = _Cells(row, marks)
            params = {}
            for name, names in cells_of.items():
                if all(wanted[cell] is not None for cell in names):
                    values = [cells.value(cell, wanted[cell], labels.spec(cell)) for cell in names]
                    params[name] = values[0] if names == [name] else values
            failure = cells.text(own["failure"])
            record: Record = {"params": params, "failure": failure, "cost": None}
            if not failure or cells.text(own["cost"]):
                record["cost"] = cells.number("cost", own["cost"])
                record["at least"] = (
                    cells.number("violation", own["violation"]) if cells.text(own["violation"]) else 0
                )
                record["measurements"] = {name: cells.number(name, at) for name, at in limits.items()}
            yield f"line {number}", record
        except ValueError as error:
            yield f"line {number}", str(error)


def _table(path: Path) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header is the first line with a cell `cost` beside others. Rows come with their line numbers."""
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise CompactoptError(f"{path} is larger than the limit of {MOST_BYTES:,} bytes")
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise CompactoptError(f"{path} is a workbook; save it as CSV")
    try:
        text = data.decode(encoding_of(data[:4]))
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    lines = list(io.StringIO(text.lstrip("\ufeff").rstrip("\x1a\0"), newline=""))
    for (at, line), delimiter in itertools.product(enumerate(lines[:_HEADER_WITHIN]), ";\t,|"):
        header = [
            cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
        ]
        if sum(map(bool, header)) > 1 and any(_split(cell)[0].casefold() == "cost" for cell in header):
            reader = csv.reader(lines[at + 1 :], delimiter=delimiter, skipinitialspace=True)
            return header, [(at + 1 + reader.line_num, row) for row in reader if "".join(row).strip()]
    raise CompactoptError(
        f"{path} is no journal, and has no header with `cost` and a column for each parameter"
    )


def _split(title: str) -> tuple[str, str]:
    found = _UNIT.fullmatch(title)
    return (found[1], found[2] or found[3] or "") if found else (title, "")


class _Columns:
    def __init__(self, path: Path, header: list[str], labels: Labels) -> None:
        self._path, self._labels = path, labels
        self._titles = [_split(title) for title in header]

    def find(self, name: str, prefix: str) -> int | None:
        """Our own export adds the prefix where two columns would have one name."""
        for wanted, folded in itertools.product((prefix + name, name), (False, True)):
            found = [
                at
                for at, (title, _) in enumerate(self._titles)
                if title == wanted or (folded and title.casefold() == wanted.casefold())
            ]
            if len(found) > 1:
                raise CompactoptError(f"{self._path} has {len(found)} columns named {wanted}")
            if found:
                theirs, ours = (
                    self._titles[found[0]][1],
                    self._labels.unit(name) if prefix == "params." else "",
                )
                if theirs and ours and theirs.casefold() != ours.casefold():
                    raise CompactoptError(
                        f"{self._path} has {name} in {theirs}, but the tuning has it in {ours}"
                    )
                return found[0]
        return None


def _decimal_marks(cells: Iterator[str]) -> set[str]:
    """Those that the file surely uses before decimals."""
    sure = (cell for cell in cells if _NUMBER.fullmatch(cell) and not _GROUPED.fullmatch(cell))
    return {mark for cell in sure for mark in ".," if mark in cell}


class _Cells:
    def __init__(self, row: list[str], marks: set[str]) -> None:
        self._row, self._marks = row, marks

    def text(self, at: int | None) -> str:
        return self._row[at].strip() if at is not None and at < len(self._row) else ""

    def number(self, name: str, at: int | None) -> float:
        text = self.text(at).replace("−", "-")
        if found := _THOUSANDS.fullmatch(text):
            return float(text.replace(found[1] or found[2], "").replace(",", "."))
        if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text.replace(",", "."))):
            raise ValueError(f"{name} is {text[:40]!r}, not a number" if text else f"it has no {name}")
        if _GROUPED.fullmatch(text) and self._marks and text[-4] not in self._marks:
            raise ValueError(f"{name} is {text}, which may have a thousands mark")
        return int(text) if text.lstrip("+-").isdigit() and name != "cost" else value

    def value(self, name: str, at: int | None, spec: Record) -> Any:
        if "low" in spec:
            return self.number(name, at)
        text = self.text(at)
        choices = [spec["value"]] if "value" in spec else spec.get("choices", [False, True])
        words = [choice for choice in choices if isinstance(choice, str)]
        for fold in (str.__str__, str.casefold):
            for typed in (text, text.removeprefix("'")):  # the export puts that before a formula
                if len(same := [word for word in words if fold(word.strip()) == fold(typed)]) == 1:
                    return same[0]
        if any(isinstance(choice, bool) for choice in choices) and text.lower() in _TRUTH:
            return _TRUTH[text.lower()]
        with contextlib.suppress(ValueError):
            return self.number(name, at)
        return text
