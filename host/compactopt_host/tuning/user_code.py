"""Loads the functions that users name as "file.py:function"."""

import importlib.util
import sys
import traceback
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from ..text.errors import CompactoptError, on_escapes, suggestion


@dataclass(frozen=True)
class Reference:
    path: Path
    name: str

    @classmethod
    def parse(cls, text: object, folder: Path) -> "Reference":
        file, _, name = str(text).strip().rpartition(":")  # the last colon, for C:\rig.py:cost
        if not isinstance(text, str) or not file or not name.strip().isidentifier():
            raise CompactoptError(f'{text!r} should look like "rig.py:cost"')
        path = folder / file.strip().replace("\\", "/")
        if not path.is_file():
            shown = path if text.isprintable() else repr(str(path))
            raise CompactoptError(f"there is no file {shown}{on_escapes(text)}")
        return cls(path.resolve(), name.strip())

    def __str__(self) -> str:
        return f"{self.path.name}:{self.name}"


class Loader:
    """Imports each file once, so that an objective and its hooks share their instruments."""

    def __init__(self) -> None:
        self._modules: dict[Path, ModuleType] = {}

    def function(self, target: Reference | Callable[..., Any]) -> Callable[..., Any]:
        if not isinstance(target, Reference):
            return target
        if target.path not in self._modules:
            self._modules[target.path] = _import(target.path)
        names = {name: value for name, value in vars(self._modules[target.path]).items() if callable(value)}
        if target.name not in names:
            raise CompactoptError(
                f"{target.path} has no function {target.name!r}; {suggestion(target.name, names)}"
            )
        return names[target.name]


def read_source(path: Path) -> str:
    try:
        return importlib.util.decode_source(path.read_bytes())
    except (SyntaxError, UnicodeDecodeError) as error:
        raise CompactoptError(f"cannot read {path}: {error}. Save it as UTF-8") from error


def user_traceback(error: BaseException) -> str:
    """From the user's own first frame, without ours that caught it."""
    trace = error.__traceback__.tb_next if error.__traceback__ else None
    return "".join(traceback.format_exception(type(error), error, trace)).rstrip()


def _import(path: Path) -> ModuleType:
    name = f"compactopt_user_{zlib.crc32(bytes(path)):08x}"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise CompactoptError(f"{path} is not a Python file")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    if str(path.parent) not in sys.path:
        sys.path.insert(0, str(path.parent))
    try:
        # Not spec.loader: its bytecode cache misses an edit made within the same second.
        exec(compile(read_source(path), path, "exec"), vars(module))
    except CompactoptError:
        raise
    except (Exception, SystemExit) as error:
        raise CompactoptError(f"could not import {path}:\n{user_traceback(error)}") from error
    return module
