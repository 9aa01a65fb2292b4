"""Wakes a main thread that sleeps on a signal, so that the rig is not left on for the rest of a trial.

Python runs a handler between bytecodes. A signal that lands just before a blocking call, or on another
thread, waits until that call returns. A second signal, which does nothing itself, makes the handler run.
Windows has no such signal, and some drivers ignore it. Then the rig is made safe from here.
"""

import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager

from .processes import interrupt_main_thread

_PATIENCE = 0.05  # seconds that a handler gets before each nudge
_NUDGES = 20
_QUIT = b"\0"  # no signal has this number


class Waker:
    rescue: Callable[[], None] | None = None  # called, on another thread, when the main one stays deaf

    def __init__(self) -> None:
        self._heard = False

    def hear(self, *_: object) -> None:
        """Every watched signal's handler calls this, so that calls after it are left in peace."""
        self._heard = True

    @contextmanager
    def watching(self, numbers: Collection[int]) -> Iterator[None]:
        """For the main thread. It does nothing where a library already uses SIGURG or the wakeup file."""
        with ExitStack() as stack:
            if sys.platform == "win32":
                from .windows import delaying_the_end

                stack.enter_context(delaying_the_end(interrupt_main_thread))
                self._start(stack, numbers)
            elif signal.getsignal(signal.SIGURG) is signal.SIG_DFL:
                self._start(stack, numbers)
            yield

    def _start(self, stack: ExitStack, numbers: Collection[int]) -> None:
        reader, writer = map(stack.enter_context, socket.socketpair())
        writer.setblocking(False)
        if (theirs := signal.set_wakeup_fd(writer.fileno(), warn_on_full_buffer=False)) != -1:
            signal.set_wakeup_fd(theirs)
            return
        stack.callback(signal.set_wakeup_fd, -1)
        if sys.platform != "win32":
            stack.callback(signal.signal, signal.SIGURG, signal.signal(signal.SIGURG, self.hear))
        reader.setblocking(True)  # whatever default time-out the user's code has set
        thread = threading.Thread(target=self._watch, args=(reader, numbers), daemon=True)
        thread.start()
        stack.callback(thread.join)
        stack.callback(writer.send, _QUIT)

    def _watch(self, reader: socket.socket, numbers: Collection[int]) -> None:
        if sys.platform != "win32":
            signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        while _QUIT not in (arrived := reader.recv(4096)):
            if any(number in numbers for number in arrived):
                self._nudge()

    def _nudge(self) -> None:
        for _ in range(_NUDGES):
            time.sleep(_PATIENCE)
            if self._heard:
                break
            if sys.platform != "win32":
                signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGURG)
        else:
            if rescue := self.rescue:
                rescue()
        self._heard = False
