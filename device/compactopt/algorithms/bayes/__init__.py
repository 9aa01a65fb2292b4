"""Bayesian optimisation: a Gaussian process on the ranks of costs, in a table that stops growing.

A board unloads this file once the model is built.
"""

if False:  # for type checkers
    from ...hints import Rule, Steps
    from ...state import State

REVISION = 1
SETTINGS: "dict[str, Rule]" = {}
WARY = TAKES_MAX_MOVE = True
MOST_VARIABLES = 16


def build(run: "State", restart: "str | None", noisy: bool) -> "Steps":
    if run.size > MOST_VARIABLES:
        raise ValueError("bayes takes up to %d variables, not %d. Use auto" % (MOST_VARIABLES, run.size))
    from .model import Model

    run.model = model = Model(run, noisy)
    if noisy or not run.levels:
        return model.steps()
    from ..lattice import Lattice

    return Lattice(run).steps(model.steps())
