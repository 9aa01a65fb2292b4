"""What a trial on a rig comes to, wherever it ran: a (violation, cost) pair, or None and the reason."""

import io
import struct
import sys

from ..state.settings import is_number

if False:  # for type checkers
    from typing import Any

    from ..hints import Function, Notes, Outcome, Pair, Values


REFUSED = "refused by the feasibility check"


def read_outcome(value: "Any", notes: "Notes | None" = None) -> "Outcome":
    """Take a number, a (violation, cost) pair, or a dict with those keys. A violation may be a list.

    A dict's other entries are measurements, which go into `notes`.
    """
    violation, cost = 0, plain(value)
    if isinstance(cost, dict):
        if any(key not in ("cost", "violation") for key in cost):
            from .measurements import take

            fault = take(cost, {} if notes is None else notes)
            if fault:
                return None, fault
        violation, cost = plain(cost.get("violation", 0)), plain(cost.get("cost"))
    elif isinstance(cost, (list, tuple)) and len(cost) == 2:
        violation, cost = map(plain, cost)
    cost = plain(cost[0]) if isinstance(cost, list) and len(cost) == 1 else cost
    excesses = list(map(plain, violation)) if isinstance(violation, (list, tuple)) else [violation]
    try:
        if is_number(cost) and all(is_number(excess) or isinstance(excess, bool) for excess in excesses):
            pair = sum(max(0.0, float(excess)) for excess in excesses) + 0.0, float(cost) + 0.0
            if is_number(pair[0]) and is_number(pair[1]):
                return pair, None
    except (TypeError, OverflowError):
        pass
    fault = (
        "whose violation is not a finite number"
        if is_number(cost) and abs(cost) < 1e38
        else "not a finite cost"
    )
    return None, "the objective returned %s, %s" % (repr(value)[:80], fault)


def plain(value: "Any") -> "Any":
    """numpy's numbers, booleans and arrays as Python's."""
    return value.tolist() if hasattr(value, "tolist") else value


def attempt(
    objective: "Function", params: "Values", feasible: "Function | None" = None, notes: "Notes | None" = None
) -> "Outcome":
    """Run one trial, and let no error out, unless the call itself was refused, before the rig moved."""
    try:
        if feasible and not feasible(**params):
            return None, REFUSED
        return read_outcome(objective(**params), notes)
    except Exception as error:
        if hasattr(sys, "print_exception"):
            trace = io.StringIO()
            sys.print_exception(error, trace)
            if (
                isinstance(error, TypeError)
                and "argument" in str(error)
                and trace.getvalue().count("File") == 1
            ):
                raise ValueError("cost and feasible must take %s: %s" % (", ".join(sorted(params)), error))
            print(trace.getvalue(), end="")
        return None, ("%s: %s" % (type(error).__name__, error))[:200]


def pack_outcome(pair: "Pair | None", reason: "str | None", notes: "Notes | None" = None) -> bytes:
    outcome = b"=" + struct.pack("<dd", *pair) if pair else b"!" + str(reason).encode()
    if not notes:
        return outcome
    from .measurements import pack

    return pack(notes) + outcome


def unpack_outcome(data: bytes, notes: "Notes | None" = None) -> "Outcome":
    if data[:1] == b"+":
        from .measurements import unpack

        data = unpack(data, {} if notes is None else notes)
    return (struct.unpack("<dd", data[1:]), None) if data[:1] == b"=" else (None, data[1:].decode())
