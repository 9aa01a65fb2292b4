"""Swaps each kernel for a twin that checks every intermediate against what viper allows."""

import ast
import importlib
import inspect
import operator
import pkgutil

from compactopt import kernels
from compactopt.algorithms import plugins
from compactopt.kernels import process, regression

OPERATORS = {
    "Add": operator.add,
    "Sub": operator.sub,
    "Mult": operator.mul,
    "FloorDiv": operator.floordiv,
    "Mod": operator.mod,
    "LShift": operator.lshift,
    "RShift": operator.rshift,
    "BitAnd": operator.and_,
    "BitOr": operator.or_,
    "BitXor": operator.xor,
}


def calculate(name, a, b):
    assert not name.endswith("Shift") or 0 <= b <= 30, f"shift by {b}"
    result = OPERATORS[name](a, b)
    assert min(a, b, result) >= -(2**30) and max(a, b, result) < 2**30, f"{a} {name} {b} = {result}"
    return result


def not_negative(value):
    assert value >= 0, f"{value} as an index or in an array"
    return value


def call(name, *arguments):
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


class Checked(ast.NodeTransformer):
    def visit_BinOp(self, node):
        return call(
            "calculate", ast.Constant(type(node.op).__name__), self.visit(node.left), self.visit(node.right)
        )

    def visit_AugAssign(self, node):
        return self.visit(
            ast.Assign([node.target], ast.BinOp(ast.Name(node.target.id, ast.Load()), node.op, node.value))
        )

    def visit_Subscript(self, node):
        node.slice = call("not_negative", self.visit(node.slice))
        return node

    def visit_Assign(self, node):
        self.generic_visit(node)
        if isinstance(node.targets[0], ast.Subscript):
            node.value = call("not_negative", node.value)
        return node

    def visit_FunctionDef(self, node):
        self.generic_visit(node)
        node.body.insert(0, ast.Expr(call("note_call", ast.Constant(node.name))))
        return node


def check_kernels(monkeypatch):
    """Returns the names of the kernels that have not been called yet."""
    uncalled = set()
    for module in (process, regression):
        monkeypatch.setitem(plugins.TWINS, module.__name__, module)
    for found in pkgutil.iter_modules(kernels.__path__):
        if found.name in ("layout", "seeding"):
            continue
        module = importlib.import_module(f"{kernels.__name__}.{found.name}")
        for name, helper in (
            ("calculate", calculate),
            ("not_negative", not_negative),
            ("note_call", uncalled.discard),
        ):
            monkeypatch.setattr(module, name, helper, raising=False)
        for node in ast.parse(inspect.getsource(module)).body:
            if isinstance(node, ast.FunctionDef):
                tree = ast.fix_missing_locations(ast.Module([Checked().visit(node)], []))
                twins = dict(vars(module))
                exec(compile(tree, module.__file__, "exec"), twins)
                monkeypatch.setattr(getattr(module, node.name), "__code__", twins[node.name].__code__)
                uncalled.add(node.name)
    return uncalled
