"""What a trial on a rig comes to, wherever it ran: a (violation, cost) pair, or None and the reason."""

import io
import struct
import sys

from ..state.settings import is_number

if False:  # for type checkers
    from typing import Any

    from ..hints import Function, Outcome, Pair, Values


REFUSED = "refused by the feasibility check"


def read_outcome(value: "Any") -> "Outcome":
    """Take a number, a (violation, cost) pair, or a dict with those keys. A violation may be a list."""
    violation, cost = 0, value
    if isinstance(value, dict) and all(key in ("cost", "violation") for key in value):
        violation, cost = value.get("violation", 0), value.get("cost")
    elif isinstance(value, tuple) and len(value) == 2:
        violation, cost = value
    excesses = violation if isinstance(violation, (list, tuple)) else [violation]
    try:
        if is_number(cost) and all(is_number(excess) or isinstance(excess, bool) for excess in excesses):
            pair = sum(max(0.0, float(excess)) for excess in excesses) + 0.0, float(cost) + 0.0
            if is_number(pair[0]) and is_number(pair[1]):
                return pair, None
    except (TypeError, OverflowError):
        pass
    return None, "the objective returned %s, not a finite cost" % repr(value)[:80]


def attempt(objective: "Function", params: "Values", feasible: "Function | None" = None) -> "Outcome":
    """Run one trial, and let no error out, unless the call itself was refused, before the rig moved."""
    try:
        if feasible and not feasible(**params):
            return None, REFUSED
        return read_outcome(objective(**params))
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


def pack_outcome(pair: "Pair | None", reason: "str | None") -> bytes:
    return b"=" + struct.pack("<dd", *pair) if pair else b"!" + str(reason).encode()


def unpack_outcome(data: bytes) -> "Outcome":
    return (struct.unpack("<dd", data[1:]), None) if data[:1] == b"=" else (None, data[1:].decode())
