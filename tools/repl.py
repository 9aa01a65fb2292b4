"""Runs Python on an emulated Pico or the unix port, for benchmarks and tests."""

import ast
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from compactopt_host.board.build import Build, compile_file
from compactopt_host.link import raw_repl
from compactopt_host.link.port import Port
from compactopt_host.simulators.pico import start_pico

VIPER = Build(True, "armv6m", packed=True)
PLAIN = Build(True, None, viper=False, packed=True)


class Repl:
    def __init__(self, name: str) -> None:
        self.port = Port(name)
        self.port.open()
        raw_repl.enter(self.port, 30)

    def run(self, code: str) -> str:
        return raw_repl.execute(self.port, code, 1800)

    def value(self, expression: str) -> Any:
        return ast.literal_eval(self.run(f"print(repr({expression}))").splitlines()[-1])

    def soft_reset(self) -> None:
        raw_repl.soft_reset(self.port, 60)


@contextmanager
def pico_repl(build: Build, *modules: Path) -> Iterator[Repl]:
    """The device package and `modules` are in its flash."""
    with tempfile.TemporaryDirectory() as folder:
        for module in modules:
            compile_file(module, Path(folder) / f"{module.stem}.mpy", "armv6m")
        with start_pico(build=build, files=Path(folder)) as pico:
            repl = Repl(pico.port)
            try:
                yield repl
            finally:
                repl.port.close()
