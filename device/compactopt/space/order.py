"""A vector whose values must rise or fall. Its candidates are sorted, so every algorithm keeps to that."""

from ..state.settings import check, is_number

if False:  # for type checkers
    from ..hints import Description


def way_of(spec: "Description", starts: list) -> int:
    """1 or -1. Sorting keeps each value within its bounds and its move only if those allow it."""
    way = 1 if check("order", spec["order"], ("rising", "falling")) == "rising" else -1
    if not starts or "low" not in spec or "high" not in spec:
        raise ValueError("order needs low, high, and a size of 2 or more")
    for key in ("low", "high", "start"):
        values = starts if key == "start" else spec[key]
        if isinstance(values, (list, tuple)) and not is_in_order(values, way):
            raise ValueError("with order = %r, %s must be %s too" % (spec["order"], key, spec["order"]))
    is_stepped = "step" in spec or (spec.get("log") and spec.get("type") == "int")
    for key in ("step", "max_move") + (("low",) if is_stepped else ()):
        if isinstance(spec.get(key), (list, tuple)):
            raise ValueError("with order%s, %s must be one number" % (" and steps" * (key == "low"), key))
    return way


def is_in_order(values: "list | tuple", way: int) -> bool:
    numbers = [value for value in values if is_number(value)]
    return all(way * (numbers[i] - numbers[i - 1]) >= 0 for i in range(1, len(numbers)))
