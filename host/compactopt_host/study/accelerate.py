"""Compiles the device's own kernels with numba. The stream of candidates stays the same."""

import functools
import importlib
import pkgutil
import sys
from types import FunctionType

import numpy as np
from compactopt import kernels
from compactopt.algorithms import plugins

from ..text.errors import require


@functools.cache
def accelerate() -> None:
    """Swap every kernel for its compiled twin, in this process, for good."""
    njit = require("numba").njit
    modules = [
        importlib.import_module(f"{kernels.__name__}.{found.name}")
        for found in pkgutil.iter_modules(kernels.__path__)
        if found.name not in ("layout", "seeding")
    ]
    twins = {}
    for module in modules:
        for value in vars(module).values():
            if isinstance(value, FunctionType) and value not in twins:
                twins[value] = njit(value)
        for table in {"NORMAL", "MATERN"} & set(vars(module)):  # numba freezes only numpy globals
            vars(module)[table] = np.array(vars(module)[table], dtype=np.int64)
        plugins.TWINS[module.__name__] = module  # compiled, it is faster than any
    for name, module in list(sys.modules.items()):
        if name.startswith("compactopt.") and module is not kernels:
            for key, value in list(vars(module).items()):
                if isinstance(value, FunctionType) and value in twins:
                    setattr(module, key, twins[value])
