"""What a `--port` stands for."""

import importlib.util
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ..link.discovery import only_board


@dataclass(frozen=True)
class Target:
    port: str  # a name or URL for pyserial
    note: str = ""  # what stands behind it, if not a board


def has_unix_port() -> bool:
    return os.name == "posix" and importlib.util.find_spec("micropython_unix") is not None


@contextmanager
def open_target(port: str, firmware: Path | None = None, install: bool = True) -> Iterator[Target]:
    """Without `install`, an emulated Pico starts with an empty flash."""
    if port == "sim" and has_unix_port():
        from .unix_port import UnixPort

        with UnixPort() as unix:
            yield Target(unix.port, "simulated: MicroPython's unix port")
    elif port == "sim":
        from .helper import Helper

        with Helper("stand_in") as helper:
            yield Target(
                helper.port, "simulated: CPython stands in, as MicroPython has no wheel for this system"
            )
    elif port == "pico-emu":
        from .pico import start_pico, suitable_build

        with start_pico(firmware, suitable_build(firmware) if install else None) as helper:
            yield Target(helper.port, "emulated: Pico firmware under rp2040py")
    else:
        yield Target(only_board() if port == "auto" else port)
