"""Named limits, which turn a trial's measurements into its violation."""

from ..state.settings import is_number

if False:  # for type checkers
    from ..hints import Notes, Outcome, Pair


def check_limits(limits: dict) -> None:
    if not isinstance(limits, dict):
        raise ValueError("limits must be a table by name, not %r" % (limits,))
    for name, limit in limits.items():
        if name in ("cost", "violation"):
            raise ValueError("limit %r: only other measurements can have one" % name)
        if not (isinstance(limit, dict) and limit and all(key in ("min", "max") for key in limit)):
            raise ValueError("limit %r needs max, min or both, not %r" % (name, limit))
        if not all(map(is_number, limit.values())):
            raise ValueError("limit %r: max and min must be finite numbers" % name)
        if len(limit) == 2 and limit["min"] > limit["max"]:
            raise ValueError("limit %r: min is above max" % name)


def excesses(limits: dict, notes: "Notes") -> "dict[str, float]":
    """By how much each broken limit is broken, a trace's at its worst. A missing one is a ValueError."""
    broken = {}
    for name in sorted(limits):
        limit, value = limits[name], notes.get(name)
        values: list = value if isinstance(value, list) else [value]
        if not values or None in values:
            lack = (
                "it is not finite"
                if name in notes
                else "it returned %s" % (", ".join(sorted(notes)) or "none")
            )
            raise ValueError("the limit needs the measurement %r from the objective, but %s" % (name, lack))
        excess = max(
            max(values) - limit["max"] if "max" in limit else 0,
            limit["min"] - min(values) if "min" in limit else 0,
        )
        if excess > 0:
            broken[name] = excess
    return broken


def apply_limits(limits: dict, pair: "Pair", notes: "Notes") -> "Outcome":
    try:
        violation = pair[0] + sum(excesses(limits, notes).values())
    except ValueError as error:
        return None, str(error)
    return ((violation, pair[1]), None) if is_number(violation) else (None, "the violation is not finite")
