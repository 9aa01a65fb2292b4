"""Faster modules that give a file of kernels' integers. Only CPython has them."""

if False:  # for type checkers
    from types import ModuleType

TWINS: "dict[str, ModuleType]" = {}


def twin_of(kernels: "ModuleType") -> "ModuleType":
    """The one that a package offers under "compactopt.twins", or else the kernels themselves."""
    name = kernels.__name__
    if name not in TWINS:
        from importlib.metadata import entry_points

        TWINS[name] = next(
            (entry.load() for entry in entry_points(group="compactopt.twins", name=name)), kernels
        )
    return TWINS[name]
