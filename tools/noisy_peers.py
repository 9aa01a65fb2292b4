"""Laptop optimisers on a noisy rig, each with its own defaults, told of noise where it can be told."""

import contextlib
import io
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from compactopt import minimize

from . import peers
from .plants import LEVELS, Rig

Method = Callable[[Rig, int, int], Sequence[float]]  # from a rig, a budget and a seed to an answer


def each_budget(
    method: Method, make_rig: Callable[[], Rig], budgets: Sequence[int], seed: int
) -> list[float]:
    return [(rig := make_rig()).regret(method(rig, budget, seed)) for budget in budgets]


def _unit(rig: Rig, values: Sequence[float]) -> list[float]:
    return [x if k == "r" else (x + 0.5) / LEVELS[k] for x, k in zip(values, rig.plant.knobs, strict=True)]


def ours(rig: Rig, budget: int, seed: int, **options: Any) -> Sequence[float]:
    kinds: dict[str, Any] = {
        "r": (0, 1),
        "i": {"low": 0, "high": LEVELS["i"] - 1, "type": "int"},
        "c": {"choices": list(range(LEVELS["c"]))},
    }
    bounds = [kinds[kind] for kind in rig.plant.knobs]
    return _unit(
        rig, minimize(lambda x: rig.measure(_unit(rig, x)), bounds, budget=budget, seed=seed, **options).x
    )


def optuna(sampler: str, make_rig: Callable[[], Rig], budgets: Sequence[int], seed: int) -> list[float]:
    """It does not look at the budget, so one run serves all. Its answer is its best trial."""
    import optuna

    def objective(trial: Any) -> float:
        for i, kind in enumerate(rig.plant.knobs):
            if kind == "c":
                trial.suggest_categorical(str(i), range(LEVELS["c"]))
            elif kind == "i":
                trial.suggest_int(str(i), 0, LEVELS["i"] - 1)
            else:
                trial.suggest_float(str(i), 0, 1)
        return rig.measure(_unit(rig, list(trial.params.values())))

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    rig, regrets = make_rig(), []
    with warnings.catch_warnings(action="ignore"):
        study = optuna.create_study(sampler=getattr(optuna.samplers, sampler)(seed=seed))
        for budget in budgets:
            study.optimize(objective, budget - len(study.trials))
            regrets.append(rig.regret(_unit(rig, list(study.best_params.values()))))
    return regrets


def pybads(rig: Rig, budget: int, seed: int) -> Sequence[float]:
    from pybads import BADS

    size = len(rig.plant.knobs)
    options = {"uncertainty_handling": True, "max_fun_evals": budget, "display": "off", "random_seed": seed}
    start, low, high, likely_low, likely_high = (np.full(size, x) for x in (0.5, 0.0, 1.0, 0.1, 0.9))
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        search = BADS(
            lambda x: rig.measure(x.ravel()), start, low, high, likely_low, likely_high, options=options
        )
        return np.clip(search.optimize()["x"].ravel(), 0, 1).tolist()


def pycma(rig: Rig, budget: int, seed: int) -> Sequence[float]:
    """Its answer is its mean, as its manual advises under noise."""
    return peers.pycma(rig.measure, len(rig.plant.knobs), budget, seed, answer_mean=True)


def random_search(rig: Rig, budget: int, seed: int) -> Sequence[float]:
    return min(np.random.default_rng(seed).random((budget, len(rig.plant.knobs))).tolist(), key=rig.measure)
