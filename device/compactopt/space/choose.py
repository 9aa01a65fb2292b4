"""Picks what stands for the user's bounds. A board unloads this file afterwards."""

from array import array

from ..search import Search
from ..state.settings import check_bounds

if False:  # for type checkers
    from typing import Any

    from ..hints import Bounds, Values
    from .box import Box
    from .described import Space


def space_and_search(
    bounds: "Bounds", algorithm: str, x0: "Values", options: dict
) -> "tuple[Box | Space, Search]":
    known, limits = options.pop("known", None), options.get("limits")
    goals, of_goals = options.get("goals"), {}
    if limits:
        from ..run.limits import check_limits

        check_limits(limits, bool(goals))
    if goals:
        from ..run.goals import search_options

        of_goals = search_options(goals, algorithm, options.get("maximize", False))
        options["maximize"] = of_goals["maximize"]
    if known is None:
        space = space_for(bounds, x0, options.get("rules", 2))
    else:
        from .known import space_and_rows, teach

        space, rows = space_and_rows(bounds, x0, known, options)
    options = dict(options, **search_arguments(space))
    options["limits"], options["goals"] = len(limits or ()), of_goals.get("goals")
    search = Search(algorithm=algorithm, **options)
    if known is not None:
        teach(search, rows)
    return space, search


def search_arguments(space: "Box | Space") -> dict:
    names = "size", "start", "levels", "unordered", "reach", "goal", "ordered"
    return {name: getattr(space, name, None) for name in names}


def space_for(bounds: "Any", x0: "Values", rules: int = 2) -> "Box | Space":
    """A Box where that will do, because it is smaller and faster than a Space."""
    if hasattr(bounds, "tolist"):
        bounds = bounds.tolist()
    if not isinstance(bounds, (list, tuple, dict)):
        raise ValueError("bounds must be a list or a dict, not %r" % (bounds,))
    if x0 is None and not isinstance(bounds, dict) and dict not in map(type, bounds):
        from .box import Box

        return Box(len(bounds), *scales(bounds))
    from .described import Space

    return Space(bounds, x0, rules)


def scales(bounds: "list | tuple") -> tuple:
    """Each variable's low bound and the size of one coordinate; or just one of each, if all are alike."""
    code = "f" if 1.0 + 1e-10 == 1.0 else "d"  # this machine's own float
    lows: array = array(code, [0] * len(bounds))
    steps: array = array(code, lows)
    for i in range(len(bounds)):
        low, high = check_bounds(i, bounds[i])
        if code == "f" and (high - low) * 30000 < max(-low, high):
            from .precision import warn

            warn(i, {"low": bounds[i][0], "high": bounds[i][1]})
        # Rounding is monotonic: if the top coordinate lands inside, all do, and decoding needs no clamp.
        step = (high - low) / 0xFFFFFFF
        shrink = 1e-16
        while low + step * 0xFFFFFFF > high:
            step -= step * shrink
            shrink *= 2
        lows[i] = low
        steps[i] = step
    alike = len(bounds) and min(lows) == max(lows) and min(steps) == max(steps)
    return (lows[0], steps[0]) if alike else (lows, steps)
