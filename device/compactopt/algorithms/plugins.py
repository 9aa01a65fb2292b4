"""Algorithms that other CPython packages offer under the entry point group "compactopt.algorithms"."""

from ..model.twins import TWINS as TWINS
from ..model.twins import twin_of as twin_of

if False:  # for type checkers
    from importlib.metadata import EntryPoint


def plugins() -> "dict[str, EntryPoint]":
    try:
        from importlib.metadata import entry_points
    except ImportError:  # a board
        return {}
    return {entry.name: entry for entry in entry_points(group="compactopt.algorithms")}


def plugin(name: object, built_in: "list[str]") -> "EntryPoint":
    offered = plugins()
    if not isinstance(name, str) or name not in offered:
        raise ValueError("unknown algorithm %r; choose from %s" % (name, built_in + sorted(offered)))
    return offered[name]
