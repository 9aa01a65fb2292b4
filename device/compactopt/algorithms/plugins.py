"""Algorithms that other CPython packages offer under the entry point group "compactopt.algorithms"."""

from . import NAMES

if False:  # for type checkers
    from typing import Any


def plugins() -> dict:
    try:
        from importlib.metadata import entry_points
    except ImportError:  # a board
        return {}
    return {entry.name: entry for entry in entry_points(group="compactopt.algorithms")}


def load_plugin(name: "Any") -> "Any":
    offered = plugins()
    if not isinstance(name, str) or name not in offered:
        raise ValueError("unknown algorithm %r; choose from %s" % (name, NAMES.split() + sorted(offered)))
    return offered[name].load()
