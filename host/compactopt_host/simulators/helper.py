"""A simulator in its own process. It prints its port, resets on a line of input, and ends with its input."""

import subprocess
import sys
from typing import Self

from ..system.processes import OWN_GROUP, Lines, kill_tree
from ..text.errors import CompactoptError

PATIENCE = 150.0  # seconds for each answer; an emulator boots within them on a busy machine


class Helper:
    def __init__(self, module: str, *arguments: str) -> None:
        """`module` is one of this folder, or the path of a script for Node.js."""
        program = (
            ["node", module] if module.endswith(".js") else [sys.executable, "-m", f"{__package__}.{module}"]
        )
        command = [*program, *arguments]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **OWN_GROUP)
        assert self._process.stdout
        self._lines = Lines(self._process.stdout)
        self.port = self._answer()

    def reset(self) -> None:
        self.order("reset")

    def order(self, words: str) -> str:
        """The Pico's emulator also takes "pin N", and answers with that pin's state."""
        assert self._process.stdin
        self._process.stdin.write(f"{words}\n".encode())
        self._process.stdin.flush()
        return self._answer()

    def _answer(self) -> str:
        try:
            return self._lines.next(PATIENCE).decode().strip()
        except BaseException as error:
            self.__exit__()
            if isinstance(error, EOFError):
                raise CompactoptError("the simulator stopped; its own message is above") from None
            if isinstance(error, TimeoutError):
                raise CompactoptError(f"the simulator did not answer within {PATIENCE:.0f} s") from None
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        assert self._process.stdin
        kill_tree(self._process)  # on Windows, a venv's python is only a launcher
        self._process.stdin.close()
