"""The time that a run has taken. The time of day will not do: NTP sets it by years."""

import time


class Clock:
    """A board's ticks wrap, so it must be read at least every six days."""

    def __init__(self, elapsed: float = 0) -> None:
        self._milliseconds: float = int(1000 * elapsed)
        self._last = _ticks()

    def elapsed(self) -> float:
        now = _ticks()
        passed = time.ticks_diff(now, self._last) if hasattr(time, "ticks_diff") else now - self._last
        self._milliseconds += max(0, passed)
        self._last = now
        return self._milliseconds / 1000


def _ticks() -> float:
    return time.ticks_ms() if hasattr(time, "ticks_ms") else 1000 * time.monotonic()
