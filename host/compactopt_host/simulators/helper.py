"""A simulator in its own process. It prints its port, resets on a line of input, and ends with its input."""

import subprocess
import sys
from typing import Self

from ..system.processes import OWN_GROUP
from ..text.errors import CompactoptError


class Helper:
    def __init__(self, module: str, *arguments: str) -> None:
        """`module` is one of this folder, or the path of a script for Node.js."""
        program = (
            ["node", module] if module.endswith(".js") else [sys.executable, "-m", f"{__package__}.{module}"]
        )
        command = [*program, *arguments]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, **OWN_GROUP
        )
        self.port = self._answer()

    def reset(self) -> None:
        print("reset", file=self._process.stdin, flush=True)
        self._answer()

    def _answer(self) -> str:
        assert self._process.stdout
        answer = self._process.stdout.readline().strip()
        if not answer:
            self.__exit__()
            raise CompactoptError("the simulator stopped; its own message is above")
        return answer

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.communicate()
