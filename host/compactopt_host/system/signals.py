"""Each signal that would end or suspend a run becomes Ctrl-C, which waits for steps that must finish."""

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, Self

from .waker import Waker

_ALWAYS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK", "SIGQUIT")
# These may be a library's own, so they are taken only where nothing handles them.
_IF_FREE = (
    "SIGTSTP SIGUSR1 SIGUSR2 SIGALRM SIGVTALRM SIGPROF SIGXCPU SIGIO SIGPWR SIGSTKFLT SIGABRT SIGSYS SIGTRAP"
)
_REAL_TIME = range(getattr(signal, "SIGRTMIN", 1), getattr(signal, "SIGRTMAX", 0) + 1)
_UNWINDING = 2.0  # seconds in which one Ctrl-C is taken to be still on its way to the safe hook


def _numbers(names: Any) -> list[int]:
    return [getattr(signal, name) for name in names if hasattr(signal, name)]


STOPS = [*_numbers(_ALWAYS), *_numbers(_IF_FREE.split()), *_REAL_TIME]


class Interrupts:
    def __init__(self) -> None:
        self._previous: dict[int, Any] = {}
        self._holding = False
        self._pending = False
        self._quiet_until = 0.0
        self.waker, self._watching = Waker(), ExitStack()

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            for number in STOPS:
                handler = signal.getsignal(number)
                ours = number in _numbers(_ALWAYS) and handler is not signal.SIG_IGN  # respect nohup
                if ours or handler is signal.SIG_DFL or number == signal.SIGINT:
                    self._previous[number] = signal.signal(number, self.on_interrupt)
            self._watching.enter_context(self.waker.watching(self._previous))
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self._watching.close()
        finally:
            for number, handler in self._previous.items():
                signal.signal(number, handler)

    def on_interrupt(self, *_: object) -> None:
        self.waker.hear()
        self._pending = True
        if not self._holding and time.monotonic() >= self._quiet_until:
            self._raise()

    def _raise(self) -> None:
        self._quiet_until = time.monotonic() + _UNWINDING
        raise KeyboardInterrupt

    @contextmanager
    def held(self) -> Iterator[None]:
        """Afterwards it raises any Ctrl-C so far, even one that the user's code swallowed."""
        self._holding = True
        try:
            yield
        finally:
            self._holding = False
        if self._pending:
            self._raise()


@contextmanager
def blocked() -> Iterator[None]:
    """For the safe hook. Its programs inherit what is ignored, and what is blocked comes afterwards."""
    # A handler of the user's own, such as one for SIGALRM, may be part of the hook.
    stops = [n for n in STOPS if getattr(signal.getsignal(n), "__name__", "") == "on_interrupt"]
    with ExitStack() as stack:
        if sys.platform == "win32":
            from .windows import ignoring_ctrl_c

            stack.enter_context(ignoring_ctrl_c())
        else:
            mask = signal.pthread_sigmask(signal.SIG_BLOCK, [*stops, signal.SIGTTOU])
            stack.callback(signal.pthread_sigmask, signal.SIG_SETMASK, mask)
        if threading.current_thread() is threading.main_thread():
            for number in stops:
                stack.callback(signal.signal, number, signal.signal(number, signal.SIG_IGN))
        yield
