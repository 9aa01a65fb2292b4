"""Every polite way of ending the process becomes Ctrl-C, and Ctrl-C waits for steps that must finish."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

_STOPS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]
_INSISTENT = 3  # presses that get through even so, for a hook that hangs


class Interrupts:
    def __init__(self) -> None:
        self._previous: dict[int, Any] = {}
        self._holding = False
        self._held = 0

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in _STOPS:
                if signal.getsignal(number) is not signal.SIG_IGN or number == signal.SIGINT:  # respect nohup
                    self._previous[number] = signal.signal(number, self._handle)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)

    def _handle(self, *_: object) -> None:
        self._held += 1
        if not self._holding or self._held >= _INSISTENT:
            raise KeyboardInterrupt

    @contextmanager
    def held(self) -> Iterator[None]:
        self._held, self._holding = 0, True
        try:
            yield
        finally:
            self._holding = False
        if self._held:
            raise KeyboardInterrupt
