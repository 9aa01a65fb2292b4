"""Algorithms that other CPython packages offer under the entry point group "compactopt.algorithms"."""

if False:  # for type checkers
    from importlib.metadata import EntryPoint
    from types import ModuleType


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


TWINS: "dict[str, ModuleType]" = {}


def twin_of(kernels: "ModuleType") -> "ModuleType":
    """A faster module that gives the same integers, if a package offers one under "compactopt.twins"."""
    name = kernels.__name__
    if name not in TWINS:
        from importlib.metadata import entry_points

        TWINS[name] = next(
            (entry.load() for entry in entry_points(group="compactopt.twins", name=name)), kernels
        )
    return TWINS[name]
