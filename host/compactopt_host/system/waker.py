"""Wakes a main thread that sleeps on a signal, so that the rig is not left on for the rest of a trial.

Python runs a handler between bytecodes. A signal that lands just before a blocking call, or on another
thread, waits until that call returns. A second signal, which does nothing itself, makes the handler run.
"""

import os
import signal
import sys
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager

_PATIENCE = 0.05  # seconds that a handler gets before each nudge
_NUDGES = 20
_QUIT = b"\0"  # no signal has this number


class Waker:
    def __init__(self) -> None:
        self._heard = False

    def hear(self, *_: object) -> None:
        """Every watched signal's handler calls this, so that calls after it are left in peace."""
        self._heard = True

    @contextmanager
    def watching(self, numbers: Collection[int]) -> Iterator[None]:
        """For the main thread. It does nothing where a library already uses SIGURG or the wakeup file."""
        with ExitStack() as stack:
            if sys.platform != "win32" and signal.getsignal(signal.SIGURG) is signal.SIG_DFL:
                self._start(stack, numbers)
            yield

    def _start(self, stack: ExitStack, numbers: Collection[int]) -> None:
        reader, writer = os.pipe()
        stack.callback(os.close, reader)
        stack.callback(os.close, writer)
        os.set_blocking(writer, False)
        if (theirs := signal.set_wakeup_fd(writer, warn_on_full_buffer=False)) != -1:
            signal.set_wakeup_fd(theirs)
            return
        stack.callback(signal.set_wakeup_fd, -1)
        stack.callback(signal.signal, signal.SIGURG, signal.signal(signal.SIGURG, self.hear))
        thread = threading.Thread(target=self._watch, args=(reader, numbers), daemon=True)
        thread.start()
        stack.callback(thread.join)
        stack.callback(os.write, writer, _QUIT)

    def _watch(self, reader: int, numbers: Collection[int]) -> None:
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        while _QUIT not in (arrived := os.read(reader, 4096)):
            if any(number in numbers for number in arrived):
                self._nudge()

    def _nudge(self) -> None:
        for _ in range(_NUDGES):
            time.sleep(_PATIENCE)
            if self._heard:
                break
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGURG)
        self._heard = False
