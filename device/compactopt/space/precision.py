"""What a board's 32-bit floats cannot hold of a parameter."""

from array import array
from math import frexp

if False:  # for type checkers
    from ..hints import Description, Name

_FEWEST = 256  # values that a range must have


def short(x: float) -> float:
    """As a board has it."""
    return array("f", (x,))[0]


def is_whole(spec: "Description") -> bool:
    """True if every value is a whole number, which a board can be given as an int."""
    if "step" in spec:
        return spec["low"] == int(spec["low"]) and spec["step"] == int(spec["step"])
    return spec.get("type") == "int"


def fault(name: "Name", spec: "Description") -> "str | None":
    """`spec` is that of one number, or of one element of a vector."""
    if is_whole(spec):
        return None
    found = _of_range(spec) if "low" in spec else _of_choices(spec.get("choices", [spec.get("value")]))
    return found and (
        "parameter %r: a board's floats have 24 bits, and %s. Tune an offset from a constant, or whole "
        'numbers of a smaller unit with type = "int"' % (name, found)
    )


def warn(name: "Name", spec: "Description") -> None:
    """On a board, which has no one to ask."""
    found = fault(name, spec)
    if found:
        print("warning:", found)


def _of_range(spec: "Description") -> "str | None":
    low, high, step = spec["low"], spec["high"], spec.get("step")
    largest = max(-low, high)
    if low == high:
        return _of_choices([low])
    if not 1e-37 < (low if spec.get("log") else largest) <= largest < 3.4e38:
        return "reach only from 1e-37 to 3e38"
    gap = 2.0 ** (frexp(largest)[1] - 24)
    if step:
        is_held = 10 * gap <= step or not (low % gap or step % gap)
        return (
            None if is_held else "near %g they lie %g apart, too far for steps of %g" % (largest, gap, step)
        )
    if high - low < _FEWEST * gap:
        return "near %g they lie %g apart, in a range of %g" % (largest, gap, high - low)
    return None


def _of_choices(choices: "list | tuple") -> "str | None":
    fractions = {x for x in choices if isinstance(x, float) and x != int(x)}
    if len({short(x) for x in fractions}) < len(fractions) or not all(map(short, fractions)):
        return "cannot tell its values apart, or from zero"
    return None
