"""Child processes that Ctrl-C in the terminal does not reach, and that can be killed whole."""

import contextlib
import math
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any

OWN_GROUP: dict[str, Any]
if sys.platform == "win32":
    OWN_GROUP = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
else:
    OWN_GROUP = {"start_new_session": True}


def kill_tree(process: subprocess.Popen) -> None:
    """For a process that was started with OWN_GROUP."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True, check=False)
    else:
        with contextlib.suppress(OSError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


def slices(seconds: float | None) -> Iterator[float]:
    """Short waits that add up to a long one. On Windows, Ctrl-C gets through only between waits."""
    deadline = time.monotonic() + (seconds or math.inf)
    while (left := deadline - time.monotonic()) > 0:
        yield min(left, 0.2)


def interrupt_main_thread() -> None:
    """Raise KeyboardInterrupt there, even in a sleep."""
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGINT)  # _thread.interrupt_main() would not wake it
    else:
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
