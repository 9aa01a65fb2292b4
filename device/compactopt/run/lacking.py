"""Why a trial failed that only lacked a measurement. A flash log keeps no more of that than these words."""

if False:  # for type checkers
    from ..hints import Notes

_NEEDS = "the %s needs the measurement "


def lack(role: str, name: str, notes: "Notes") -> str:
    """The `role` is "goal" or "limit"."""
    if name not in notes:
        cause = "it returned %s" % (", ".join(sorted(notes)) or "none")
    elif role == "goal" and notes[name] is not None:
        cause = "it is a trace, not one number"
    else:
        cause = "it is not finite"
    return _NEEDS % role + "%r from the objective, but %s" % (name, cause)


def is_lack(failure: "str | None") -> bool:
    return any(str(failure).startswith(_NEEDS % role) for role in ("goal", "limit"))
