"""Compact optimisers for MicroPython boards. The same files run in CPython."""

from .kernels import micropython
from .optimizer import Optimizer as Optimizer

if False:  # for type checkers; MicroPython compiles it away
    from typing import Any

    from .hints import Bounds, Function
    from .result import Result

__version__ = "0.3.0"

if micropython:  # only CPython has this stand-in
    from .moved import install

    install()


def minimize(cost: "Function", bounds: "Bounds", **options: "Any") -> "Result":
    """Run a whole search on `cost` and return its `Result`. See `compactopt.loop.minimize`."""
    from . import loop

    return loop.minimize(cost, bounds, **options)
