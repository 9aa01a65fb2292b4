"""Compact optimisers for MicroPython boards. The same files run in CPython."""

from .optimizer import Optimizer as Optimizer

if False:  # for type checkers; MicroPython compiles it away
    from typing import Any

__version__ = "0.1.0"


def minimize(cost: "Any", bounds: "Any", **options: "Any") -> "Any":
    """Run a whole search on `cost` and return its `Result`. See `compactopt.loop.minimize`."""
    from . import loop

    return loop.minimize(cost, bounds, **options)
