"""A clock for time limits, which stands still while this process does.

A laptop that sleeps, a process that is paused and a machine that is busy are no fault of the rig's or the
board's. Every wait that goes by this clock reads it often, so a long gap between readings is such a pause.
"""

import threading
import time

_LONGEST_GAP = 0.5  # seconds


class _Awake(threading.local):
    last = seconds = 0.0


_awake = _Awake()


def now() -> float:
    reading = time.monotonic()
    _awake.seconds += min(reading - _awake.last, _LONGEST_GAP)
    _awake.last = reading
    return _awake.seconds
