"""Checks the functions of an objective for the board by reading them, before any of its code runs."""

import ast
from collections.abc import Callable
from typing import Any

from ..text.errors import CompactoptError
from ..tuning.model import ObjectiveSpec
from ..tuning.user_code import Reference, read_source
from .base import check_calls


def board_functions(spec: ObjectiveSpec) -> dict[str, str | None]:
    """The name of the function that has each role on the board."""
    roles = {role: getattr(spec, role) for role in ("cost", "safe", "feasible")}
    return {role: function.name if spec.on_board(function) else None for role, function in roles.items()}


def check_source(spec: ObjectiveSpec, names: list[str]) -> list[str]:
    """Returns the roles that it could check. The board sees to any that is not a plain def."""
    assert isinstance(spec.cost, Reference)
    try:
        tree = ast.parse(read_source(spec.cost.path), spec.cost.path.name)
    except (SyntaxError, ValueError) as error:
        raise CompactoptError(f"cannot read {spec.cost.path}: {error}") from None
    rebound = {n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    defined = {
        node.name: node for node in tree.body if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)
    }
    stubs = {
        role: _stub(defined[name])
        for role, name in board_functions(spec).items()
        if name in defined and name not in rebound and not defined[name].decorator_list
    }
    check_calls(names, **stubs)
    return list(stubs)


def _stub(node: ast.FunctionDef | ast.AsyncFunctionDef) -> Callable[..., Any]:
    """A function that is called in the same way, with none of the user's expressions in it."""
    arguments = node.args
    for argument in ast.walk(arguments):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    arguments.defaults = [ast.Constant(0) for _ in arguments.defaults]
    arguments.kw_defaults = [default and ast.Constant(0) for default in arguments.kw_defaults]
    deferred = isinstance(node, ast.AsyncFunctionDef) or _yields(node)
    return eval(f"lambda {ast.unparse(arguments)}: {'(yield)' if deferred else 0}")


def _yields(node: ast.AST) -> bool:
    inner = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
    return any(
        isinstance(child, ast.Yield | ast.YieldFrom) or (not isinstance(child, inner) and _yields(child))
        for child in ast.iter_child_nodes(node)
    )
