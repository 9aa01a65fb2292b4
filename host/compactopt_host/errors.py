"""Errors that are the user's to mend, so the command prints them without a traceback."""

import difflib
import importlib
from collections.abc import Iterable
from types import ModuleType


class CompactoptError(Exception):
    """The message names the cause, and the remedy where there is one."""


def suggestion(word: object, known: Iterable[str]) -> str:
    """The tail of a message about an unknown word."""
    known = sorted(known)
    close = difflib.get_close_matches(str(word).lower(), known, n=1)
    return f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}"


def require(module: str, extra: str = "study") -> ModuleType:
    """Import an optional dependency."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise CompactoptError(
            f"this needs {module.partition('.')[0]} ({error}). "
            f'In your clone of compactopt, run: pip install ".[{extra}]"'
        ) from error
