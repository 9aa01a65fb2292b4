"""Puts the device package on a board, and proves that it computes there as it does here."""

import ast
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from compactopt import __version__
from compactopt.search import selftest

from ..errors import CompactoptError
from ..link import raw_repl
from ..link.port import Port
from . import tools
from .build import Build, build_package
from .bundle import UNPACK, write_bundle

_PROBE = """import sys
try:
 exec('@micropython.viper\\ndef f():pass',{});v=True
except Exception:v=False
try:
 import deflate;d=True
except ImportError:d=False
i=sys.implementation
print((getattr(i,'_mpy',0),v,d,getattr(i,'_machine',sys.platform),sys.version,sys.path))"""
_MAKE_LIB = "import os\ntry:os.mkdir(lib)\nexcept OSError:pass"
_IMPORT = """import sys,gc
for n in list(sys.modules):
 if n.split('.')[0]=='compactopt':del sys.modules[n]
gc.collect()
import compactopt as c
print((getattr(c,'__version__',None),getattr(c,'__file__','')))"""
_SELF_TEST = "from compactopt.search.selftest import checksums;print(checksums())"


@contextmanager
def _repl(port: Port) -> Iterator[Callable[[str], str]]:
    port.open()
    try:
        raw_repl.enter(port, 20)
        yield lambda code: raw_repl.execute(port, code, 600)
        raw_repl.leave(port)
    finally:
        port.close()


def _last_value(output: str) -> tuple:
    return ast.literal_eval(output.strip().splitlines()[-1])


class Firmware(NamedTuple):
    mpy: int
    has_emitter: bool
    has_deflate: bool
    machine: str
    version: str
    path: list[str]


def probe(port: Port) -> Firmware:
    with _repl(port) as execute:
        return Firmware(*_last_value(execute(_PROBE)))


def flash(
    port: Port, say: Callable[[str], None], via: str = "mpremote", plain: bool = False, source: bool = False
) -> None:
    firmware = probe(port)
    say(f"{firmware.machine}, {firmware.version.removeprefix('3.4.0; ')}")
    build = Build.for_firmware(0 if source else firmware.mpy, firmware.has_emitter and not plain)
    lib = next((entry for entry in firmware.path if entry.endswith("/lib")), None)
    if lib is None:
        raise CompactoptError(f"the board imports from no lib folder: its sys.path is {firmware.path}")
    with _repl(port) as execute:
        execute(f"lib={lib!r}\n{_MAKE_LIB}")
    with tempfile.TemporaryDirectory() as folder:
        bundle = write_bundle(build_package(build, Path(folder)), firmware.has_deflate)
        say(f"copying with {via}: {build}")
        if via == "ampy":
            tools.ampy(port.name, "put", str(bundle), f"{lib}/{bundle.name}")
        else:
            tools.mpremote(port.name, "fs", "cp", str(bundle), f":{lib}/{bundle.name}")
    with _repl(port) as execute:
        execute(f"lib={lib!r};deflated={firmware.has_deflate}\n{UNPACK}")
        version, file = _last_value(execute(_IMPORT))
        if version != __version__ or not file.startswith(f"{lib}/compactopt/"):
            raise CompactoptError(
                f"the board imports another compactopt ({version}, from {file or 'a folder of that name'}), "
                f"which hides the one in {lib}. Remove it"
            )
        check_known_answers(list(_last_value(execute(_SELF_TEST))))
        execute(_IMPORT)  # frees what the test loaded
    say(f"compactopt {__version__} is on the board, and passed the known-answer test")


def check_known_answers(answers: list[int]) -> None:
    for case, theirs, ours in zip(selftest.CASES, answers, selftest.checksums(), strict=True):
        if theirs != ours:
            raise CompactoptError(
                f"the known-answer test failed for {case[0]}: this firmware computes differently. "
                "Try `compactopt flash --plain`"
            )
