"""From a tuning file, or a dict of the same shape, to a checked `Tuning`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from compactopt import algorithms
from compactopt.algorithms.plugins import plugins
from compactopt.run.limits import check_limits
from compactopt.run.stopping import RULES
from compactopt.state.settings import check

from ..text.errors import CompactoptError
from .keys import OPTIONS, TOP, known_keys, known_word
from .model import Plan, Tuning, options_with_goals
from .objective import read_objective
from .parameters import read_parameters
from .text import read_toml

_TABLES = ("objective", "parameters", "settings", "stop", "limits", "goals")
_DEFAULTS: dict[str, Any] = {
    "algorithm": "auto",
    "restart": None,
    "budget": 200,
    "seed": 1,
    "maximize": False,
    "noisy": False,
}


def load_tuning(path: str | Path) -> Tuning:
    path = Path(path)
    try:
        warnings: list[str] = []
        return replace(make_tuning(read_toml(path, warnings.append), path.parent), warnings=warnings)
    except OSError as error:
        raise CompactoptError(f"cannot read {path}: {error.strerror}") from error
    except CompactoptError as error:
        raise CompactoptError(f"{path}: {error}") from None


def make_tuning(table: dict[str, Any], folder: str | Path = ".") -> Tuning:
    """Where the file names a function, the dict may hold the function itself."""
    table = known_keys(table, TOP + _TABLES, "the file")
    plan = _plan(table)
    try:
        return Tuning(plan, read_objective(table.get("objective", {}), Path(folder)))
    except ValueError as error:
        raise CompactoptError(str(error)) from None


def _plan(table: dict[str, Any]) -> Plan:
    options = _DEFAULTS | {key: table[key] for key in OPTIONS if key in table}
    options["algorithm"] = _algorithm(options["algorithm"])
    if options["restart"] is not None:
        restart = known_word(options["restart"], ("none", "random", "inherit"), "restart")
        options["restart"] = None if restart == "none" else restart
    try:
        if "revision" in options:
            options["revision"] = check("revision", options["revision"], (1, 1, 1000))
        rules = algorithms.load(options["algorithm"], options.get("revision")).SETTINGS
    except ValueError as error:
        raise CompactoptError(str(error)) from None
    for key, value in known_keys(
        table.get("settings", {}), rules, f"[settings] of {options['algorithm']}"
    ).items():
        options[key] = known_word(value, rules[key], key) if isinstance(rules[key][-1], str) else value
    stop = {"max_failures": 10} | known_keys(table.get("stop", {}), RULES, "[stop]")
    if "count_refused" in table:
        stop["count_refused"] = table["count_refused"]
    for key, value in (options | stop).items():
        if key in ("maximize", "noisy", "cautious", "count_refused") and value not in (False, True):
            spelt = str(value).strip().lower()
            advice = f"write {spelt}, with no quotes" if spelt in ("true", "false") else "write true or false"
            raise CompactoptError(f"{key} must be a boolean, not {value!r}; {advice}")
    plan = Plan(read_parameters(table.get("parameters")), options, stop, _limits(table.get("limits", {})))
    try:
        goals = _goals(table.get("goals", {}), options["maximize"])
        options |= options_with_goals(options, goals)
        check_limits(plan.limits, bool(goals))
        plan.optimizer()
        plan.stopping().check_for(goals)
    except (ValueError, TypeError, OverflowError) as error:
        raise CompactoptError(str(error)) from None
    for key in ("budget", "seed"):  # 1e3 and 1000 are the same run
        options[key] = int(options[key])
    return plan


def _limits(table: Any) -> dict[str, dict[str, float]]:
    if not isinstance(table, dict) or not all(isinstance(limit, dict) for limit in table.values()):
        raise CompactoptError("write each of [limits] like overshoot = { max = 5 }, with max, min or both")
    return {name: known_keys(limit, ("min", "max"), f"limit {name!r}") for name, limit in table.items()}


def _goals(table: Any, maximize: bool) -> dict[str, dict[str, Any]]:
    if not isinstance(table, dict) or not all(isinstance(goal, dict) for goal in table.values()):
        raise CompactoptError(
            "write each of [goals] like error = {}, error = { worst = 5 } or speed = { maximize = true }"
        )
    if table and maximize:
        raise CompactoptError("with [goals], move maximize = true into each goal that it is meant for")
    return {name: known_keys(goal, ("worst", "maximize"), f"goal {name!r}") for name, goal in table.items()}


def _algorithm(typed: Any) -> str:
    names = algorithms.NAMES.split()
    return typed if typed in names else known_word(typed, [*names, *plugins()], "algorithm")
