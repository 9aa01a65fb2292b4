"""Compiles the device's own kernels with numba. The stream of candidates stays the same."""

import ast
import functools
import importlib
import inspect
import pkgutil
import sys
from types import FunctionType

import numpy as np
from compactopt import kernels
from compactopt.algorithms import plugins

from ..text.errors import require


class _SignedLoads(ast.NodeTransformer):
    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        self.generic_visit(node)
        is_load = isinstance(node.ctx, ast.Load)
        return ast.Call(ast.Name("_int64", ast.Load()), [node], []) if is_load else node


def _with_signed_loads(kernel: FunctionType) -> FunctionType:
    """numba takes the difference of two unsigned items as unsigned, where Python and viper do not."""
    if "ptr16" not in (source := inspect.getsource(kernel)):
        return kernel
    tree = ast.fix_missing_locations(_SignedLoads().visit(ast.parse(source)))
    kernel.__globals__["_int64"] = np.int64
    made: dict[str, FunctionType] = {}
    exec(compile(tree, inspect.getfile(kernel), "exec"), kernel.__globals__, made)
    return made[kernel.__name__]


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
        for value in list(vars(module).values()):
            if isinstance(value, FunctionType) and value not in twins:
                twins[value] = njit(_with_signed_loads(value))
        for table in {"NORMAL", "MATERN"} & set(vars(module)):  # numba freezes only numpy globals
            vars(module)[table] = np.array(vars(module)[table], dtype=np.int64)
        plugins.TWINS[module.__name__] = module  # compiled, it is faster than any
    for name, module in list(sys.modules.items()):
        if name.startswith("compactopt.") and module is not kernels:
            for key, value in list(vars(module).items()):
                if isinstance(value, FunctionType) and value in twins:
                    setattr(module, key, twins[value])
