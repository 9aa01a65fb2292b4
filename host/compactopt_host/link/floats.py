"""Parameters for an objective on a board whose floats have 32 bits."""

from typing import Any

from compactopt.space import precision
from compactopt.space.described import Space

from ..text.wording import Labels

_EXACT = 1 << 24


def faults(parameters: dict[str, dict[str, Any]]) -> list[str]:
    """A line for each parameter that such a board cannot be given."""
    labels, found = Labels(parameters), []
    for name, _, _, length in Space(parameters).layout:
        specs = [labels.spec(f"{name}[{at}]") for at in range(length)] or [labels.spec(name)]
        found += list(filter(None, (precision.fault(name, spec) for spec in specs)))[:1]
    return found


def exactly(params: dict[str, Any], parameters: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """A step, a choice or a fixed value that is whole, and that the board might round, goes as an int."""

    def given(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(given, value))
        return (
            int(value) if isinstance(value, float) and value.is_integer() and abs(value) > _EXACT else value
        )

    def is_real(spec: dict[str, Any]) -> bool:
        return "low" in spec and "step" not in spec and spec["low"] != spec["high"]

    return {name: value if is_real(parameters[name]) else given(value) for name, value in params.items()}
