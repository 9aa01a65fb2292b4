"""Running scripts on a board that has just had a soft reset, and asking what its firmware can do."""

import ast
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ..link import raw_repl, takeover
from ..link.port import Port
from .bundle import TICK

_PROBE = """import sys
try:
 exec('@micropython.viper\\ndef f():pass',{});v=True
except Exception:v=False
try:
 import deflate;d=True
except ImportError:d=False
i=sys.implementation
print((getattr(i,'_mpy',0),v,d,getattr(i,'_machine',sys.platform),sys.version,sys.path))"""
# It sets the patience. An emulator may be quick at sums and slow at flash, so it has both.
_LOOP = """import os
for i in range(10000):i*i
for i in range(8):
 try:os.stat('compactopt')
 except OSError:pass"""


_FIRST_PATIENCE = 120.0  # seconds; the board's speed is not known yet, and may be an emulator's
_LEAST_PATIENCE = 15.0


class Firmware(NamedTuple):
    mpy: int
    has_emitter: bool
    has_deflate: bool
    machine: str
    version: str
    path: list[str]
    patience: float  # seconds of silence that this board may need, which is long only in an emulator

    def __str__(self) -> str:
        return f"{self.machine}, {self.version.removeprefix('3.4.0; ')}"


class Console:
    def __init__(self, port: Port, patience: float) -> None:
        self._port, self._patience = port, patience

    def run(self, code: str) -> str:
        return raw_repl.execute(self._port, code, self._patience, TICK)

    def value(self, code: str) -> Any:
        """What it printed last."""
        return ast.literal_eval(self.run(code).strip().splitlines()[-1])

    def reset(self) -> None:
        """Only this frees native code, of which an ESP32 has room for little."""
        raw_repl.soft_reset(self._port, max(_FIRST_PATIENCE, self._patience))


@contextmanager
def open_console(
    port: Port, patience: float = _FIRST_PATIENCE, say: Callable[[str], None] | None = None
) -> Iterator[Console]:
    """With `say`, it is a command's first, which takes the board from its main.py."""
    port.open()
    try:
        heard = raw_repl.enter(port, 20)
        if say or takeover.stopped_main(heard):
            takeover.release_pins(port, heard, say or (lambda _: None), patience)
        console = Console(port, patience)
        console.reset()
        yield console
        raw_repl.leave(port)
    finally:
        port.close()


def probe(port: Port, say: Callable[[str], None] = print) -> Firmware:
    with open_console(port, say=say) as console:
        about = console.value(_PROBE)
        began = time.monotonic()
        console.run(_LOOP)
        firmware = Firmware._make([*about, _LEAST_PATIENCE + 100 * (time.monotonic() - began)])
    if warning := takeover.firmware_warning(firmware.version):
        say(warning)
    return firmware
