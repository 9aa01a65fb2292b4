"""The bit arithmetic. Each kernel is valid both as viper and as plain Python.

Rules, which tests/device/test_kernel_ranges.py enforces: every intermediate stays in [-2^30, 2^30), nothing
negative is stored (x64 viper zero-extends a load, a board sign-extends it), and shifts are by 0 to 30.

A *point* is an array("i") of coordinates in [0, 2^28). Every kernel takes the *core* array of the run:

    0 size      1, 2 first and count of the *window*, the cyclic run of variables to work on
    3-6 generator state      7 normal deviates left      8-23 normal deviates      24, 25 scratch

The names below stand in for what viper provides. MicroPython's compiler goes by their spelling alone.
"""

import sys

if False:  # for type checkers
    from typing import Any, TypeAlias, TypeVar

    Same = TypeVar("Same")

ptr32: "TypeAlias" = "Any"


def const(value: "Same") -> "Same":
    return value


ptr16 = const


micropython: "Any" = None  # a board never looks at it
if sys.implementation.name != "micropython":
    micropython = type("micropython", (), {"viper": const, "native": const})
