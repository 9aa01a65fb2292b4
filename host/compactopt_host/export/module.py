"""Writes an exported module, as source or compiled."""

import ast
import re
import tempfile
import zlib
from pathlib import Path
from typing import Any

from compactopt import __version__, algorithms
from compactopt.state.settings import resolve

from ..board.build import compile_file, without_emitter
from ..text.errors import CompactoptError
from .joining import Joiner
from .shortening import shorten

ALGORITHMS = "cde-light", "cga"  # those whose state can be saved
MARK = "compactopt-export"  # in each such file, near its beginning
_PUBLIC = "Optimizer __init__ __getattr__ ask ask_raw tell evaluations best_cost save"
_NEVER = (  # what an exported optimiser lacks: starts, whole numbers, noise, dicts and a warning
    "run.start",
    "run.levels",
    "noisy",
    "isinstance(cost, dict)",
    "code == 'f' and (high - low) * 30000 < max(-low, high)",
)
_STAND_INS = """try:
    from micropython import const
except ImportError:  # CPython
    const = lambda value: value
    micropython = type("micropython", (), {"viper": const, "native": const})
ptr16 = ptr32 = const
"""


def source_of(algorithm: str, settings: dict[str, Any], plain: bool = False, short: bool = False) -> str:
    """`short` source is only for mpy-cross."""
    if algorithm not in ALGORITHMS:
        raise CompactoptError(f"{algorithm} cannot be exported; {' and '.join(ALGORITHMS)} can")
    module: Any = algorithms.load(algorithm)
    try:
        chosen = resolve(settings, module.SETTINGS)
    except ValueError as error:
        raise CompactoptError(str(error)) from None
    facts: dict[str, Any] = dict.fromkeys(_NEVER, False) | {"is_restorable": True}
    facts |= {f"settings[{name!r}]": value for name, value in chosen.items()}
    facts["settings.get('variance', 0)"] = chosen.get("variance", 0)
    facts["_SETTINGS"] = zlib.crc32(repr((algorithm, module.REVISION, sorted(chosen.items()))).encode()) >> 2
    if chosen["elitism"] == "persistent":
        facts["self.lifetime"] = 0
    if algorithm == "cga":
        facts["compact.window"] = 0
    public = set(_PUBLIC.split())
    statements = Joiner(facts, {"build": module.__name__}, public).join(f"{__package__}.door", "Optimizer")
    if short:
        shorten(statements, public)
    tree = ast.Module(statements, [])
    for node in ast.walk(tree):  # MicroPython allocates for `a, b = (x, y)`, but not without the brackets
        if isinstance(node, ast.Assign) and isinstance(node.value, ast.Tuple) and len(node.value.elts) > 1:
            node.value = ast.Name(ast.unparse(node.value)[1:-1])
    code = ast.unparse(tree)
    code = re.sub(r"(?m)^ *from compactopt.*\n", "", code)  # those within functions
    if plain:
        code = without_emitter(code).replace("ptr16(", "(")
    head = f"# {MARK}: {algorithm} with {settings!r}, from version {__version__}. MIT licence.\n"
    return head + ("" if short else _STAND_INS) + code + "\n"


def compiled(algorithm: str, settings: dict[str, Any], architecture: str | None) -> bytes:
    """Without an architecture it is plain bytecode, for any board."""
    with tempfile.TemporaryDirectory() as folder:
        source, target = Path(folder, "module.py"), Path(folder, "module.mpy")
        source.write_text(source_of(algorithm, settings, not architecture, True), "utf-8")
        compile_file(source, target, architecture, MARK)
        return target.read_bytes()
