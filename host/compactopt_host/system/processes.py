"""Child processes that Ctrl-C in the terminal does not reach, and that can be killed whole."""

import contextlib
import math
import os
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from typing import IO, Any, BinaryIO

import psutil

from ..text.errors import CompactoptError
from . import clock

OWN_GROUP: dict[str, Any]
if sys.platform == "win32":
    OWN_GROUP = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    OWN_GROUP = {"start_new_session": True}


def kill_tree(process: subprocess.Popen) -> None:
    """For a process that was started with OWN_GROUP. What it started may drive the rig too."""
    descendants: list[psutil.Process] = []
    with contextlib.suppress(psutil.Error):
        descendants = psutil.Process(process.pid).children(recursive=True)
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    survivors = []
    for descendant in descendants:
        try:
            descendant.kill()
        except psutil.NoSuchProcess:
            pass
        except (psutil.Error, OSError):
            survivors.append(str(descendant.pid))
    process.wait()
    if survivors:
        raise CompactoptError(f"could not stop process {', '.join(survivors)}. End it, and check the rig")


def slices(seconds: float | None) -> Iterator[float]:
    """Short waits that add up to a long one. On Windows, Ctrl-C gets through only between waits."""
    deadline = clock.now() + (seconds or math.inf)
    while (left := deadline - clock.now()) > 0:
        yield min(left, 0.2)
    yield 0.02  # a last look, in case that this process was paused


class Lines:
    """A child's output, which can be waited for with a time limit."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._relay, args=(stream,), daemon=True).start()

    def next(self, seconds: float | None) -> bytes:
        """Raises TimeoutError, or EOFError once the child has gone."""
        for wait in slices(seconds):
            with contextlib.suppress(queue.Empty):
                if line := self._lines.get(timeout=wait):
                    return line
                self._lines.put(line)
                raise EOFError
        raise TimeoutError

    def _relay(self, stream: IO[bytes]) -> None:
        with stream:
            for line in stream:
                self._lines.put(line)
        self._lines.put(b"")


def private_input() -> BinaryIO:
    """This process's input, for a thread to read, with the null device in its place.

    On Windows, loading a library such as numpy waits for any read of descriptor 0 (numpy#24290).
    """
    own = os.fdopen(os.dup(0), "rb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    return own


def interrupt_main_thread() -> None:
    """Raise KeyboardInterrupt there, even in a sleep."""
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGINT)  # _thread.interrupt_main() would not wake it
    else:
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
