"""The [parameters] table. The device package checks the values; this checks what only a laptop needs."""

import keyword
import unicodedata
from typing import Any

from compactopt.space.parameters import KEYS, PER_ELEMENT, TYPES
from compactopt.state.settings import is_number

from ..text.errors import CompactoptError
from .keys import TOP, known_keys, known_word

MOST_VARIABLES = 1000
_OTHER_TYPE_NAMES = {"float": "real", "integer": "int", "boolean": "bool"}


def read_parameters(table: Any) -> dict[str, dict[str, Any]]:
    if not isinstance(table, dict) or not table:
        raise CompactoptError("[parameters] must list at least one, such as kp = { low = 0, high = 10 }")
    parameters = {_name(name): _description(name, spec) for name, spec in table.items()}
    variables = sum(map(_size, parameters.items()))
    if variables > MOST_VARIABLES:
        raise CompactoptError(f"[parameters] has {variables:,.0f} variables; the limit is {MOST_VARIABLES:,}")
    return parameters


def _size(parameter: tuple[str, dict[str, Any]]) -> float:
    name, spec = parameter
    lists = [len(spec[key]) for key in PER_ELEMENT if isinstance(spec.get(key), list)]
    size = spec.get("size", max(lists, default=1))
    if not (is_number(size) and size >= 1 and size == int(size)):
        advice = f"a whole number from 1 to {MOST_VARIABLES:,}"
        raise CompactoptError(f"parameter {name!r}: size must be {advice}, not {size!r}")
    return size


def _name(name: Any) -> str:
    """It becomes a keyword argument and a line of config.py."""
    if (
        not isinstance(name, str)
        or not name.isidentifier()
        or keyword.iskeyword(name)
        or name.startswith("__")
    ):
        raise CompactoptError(f"parameter {name!r}: a name must be one that a Python variable could have")
    if name != (normal := unicodedata.normalize("NFKC", name)):
        raise CompactoptError(f"parameter {name!a}: Python reads this name as {normal!a}, so write that")
    return name


def _description(name: str, spec: Any) -> dict[str, Any]:
    if isinstance(spec, list | tuple) and len(spec) == 2:
        spec = {"low": spec[0], "high": spec[1]}
    if not isinstance(spec, dict):
        advice = "write { low = …, high = … }, or { value = … } to fix it"
        if name.lower() in TOP:
            advice = "this key belongs at the top, before any [heading]"
        raise CompactoptError(f"parameter {name!r}: {advice}")
    spec = known_keys(spec, KEYS, f"parameter {name!r}")
    if "type" in spec:
        typed = _OTHER_TYPE_NAMES.get(str(spec["type"]).lower(), spec["type"])
        spec["type"] = known_word(typed, TYPES, f"type of {name!r}:")
    if "order" in spec:
        spec["order"] = known_word(spec["order"], ("rising", "falling"), f"order of {name!r}:")
    for key, value in spec.items():
        if isinstance(value, list | tuple):
            spec[key] = [_plain(name, key, item) for item in value]
        else:
            spec[key] = _plain(name, key, value)
    return spec


def _plain(name: str, key: str, value: Any) -> Any:
    value = value.item() if hasattr(value, "item") else value  # numpy's numbers
    if not (isinstance(value, str | bool) or (isinstance(value, int | float) and is_number(value))):
        raise CompactoptError(
            f"parameter {name!r}: {key} must be a finite number, text or boolean, not {value!r}"
        )
    return value
