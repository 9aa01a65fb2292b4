"""MicroPython's unix port behind a pseudo-terminal that behaves like a board's serial port.

The port changes the modes of its own terminal and pyserial those of its, so each gets one, and a thread
carries the bytes between them.
"""

import contextlib
import os
import pty
import select
import subprocess
import sys
import tempfile
import termios
import threading
import tty
from collections.abc import Sequence
from pathlib import Path
from typing import Self

from ..board.build import Build, build_package

# Taking the terminal as its controlling one is what turns byte 3 into Ctrl-C.
_LAUNCH = """import fcntl, signal, sys, termios, micropython_unix
fcntl.ioctl(0, termios.TIOCSCTTY, 0)
signal.signal(signal.SIGINT, signal.SIG_IGN)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
sys.exit(micropython_unix.main())"""


class UnixPort:
    def __init__(self, build: Build | None = None, arguments: Sequence[str] = ()) -> None:
        self._temporary = tempfile.TemporaryDirectory(prefix="compactopt-sim-")
        self.folder = Path(self._temporary.name)  # the board's file system
        build_package(build or Build(), self.folder / "lib")
        self.arguments = arguments
        self._outside, self._outside_slave = pty.openpty()
        tty.setraw(self._outside_slave)
        os.set_blocking(self._outside, False)
        self.port = os.ttyname(self._outside_slave)
        self._closing = False
        self._boot()
        self._bridge = threading.Thread(target=self._carry, daemon=True)
        self._bridge.start()

    def reset(self) -> None:
        self._process.kill()

    def _boot(self) -> None:
        self._inside, terminal = pty.openpty()
        tty.setraw(terminal)
        modes = termios.tcgetattr(terminal)
        modes[tty.LFLAG] |= termios.ISIG | termios.NOFLSH
        for unwanted in (termios.VQUIT, termios.VSUSP):
            modes[tty.CC][unwanted] = bytes([os.fpathconf(terminal, "PC_VDISABLE")])
        termios.tcsetattr(terminal, termios.TCSANOW, modes)
        os.set_blocking(self._inside, False)
        self._process = subprocess.Popen(
            [sys.executable, "-c", _LAUNCH, *self.arguments],
            stdin=terminal,
            stdout=terminal,
            stderr=terminal,
            cwd=self.folder,
            env=os.environ
            | {"MICROPYPATH": str(self.folder / "lib"), "HOME": str(self.folder)}
            | {"PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,
        )
        os.close(terminal)
        self._awake = False

    def _carry(self) -> None:
        while not self._closing:
            for source in select.select([self._outside, self._inside], [], [], 0.05)[0]:
                # Like a UART, it drops what the other side has no room for.
                with contextlib.suppress(OSError):
                    data = os.read(source, 4096)
                    self._awake |= source == self._inside
                    if self._awake:  # a board that is booting hears nothing either
                        os.write(self._inside if source == self._outside else self._outside, data)
            if self._process.poll() is not None and not self._closing:
                os.close(self._inside)
                self._boot()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closing = True
        self._bridge.join()
        self._process.kill()
        self._process.wait()
        for descriptor in (self._inside, self._outside, self._outside_slave):
            os.close(descriptor)
        self._temporary.cleanup()
