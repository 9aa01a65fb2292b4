"""The laptop's side of compactopt. docs/python-api.md describes these names."""

import importlib
from typing import TYPE_CHECKING, Any

from . import moved as moved

if TYPE_CHECKING:
    from .journal.replay import verify_journal
    from .report.comparison import write_comparison
    from .report.page import write_report
    from .run.session import run_tuning
    from .text.errors import CompactoptError
    from .tuning.reader import load_tuning, make_tuning

__all__ = [
    "CompactoptError",
    "load_tuning",
    "make_tuning",
    "run_tuning",
    "verify_journal",
    "write_comparison",
    "write_report",
]
_HOMES = {
    "CompactoptError": ".text.errors",
    "load_tuning": ".tuning.reader",
    "make_tuning": ".tuning.reader",
    "run_tuning": ".run.session",
    "verify_journal": ".journal.replay",
    "write_comparison": ".report.comparison",
    "write_report": ".report.page",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the command starts quickly."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name], __name__), name)
