"""`auto` under noise: the model finds the basin, and on a long budget the averager then refines its answer.

A table of fixed size stops gaining after a few hundred trials. The averager does not, and it is quick.
"""

from ..kernels import const
from ..kernels.generator import copy

if False:  # for type checkers
    from ..hints import Hooked, Learner, Steps

_MODEL_TRIALS = const(200)
SPREAD = const(300)  # the averager's first, in 1/4096 of the range


def steps(run: "Hooked", model: "Learner", modelling: "Steps", averaging: "Steps") -> "Steps":
    cost = None
    model.until = _MODEL_TRIALS
    while run.evaluations < model.until:
        modelling.send(cost)
        cost = yield
        # The averager keeps no margin from a limit.
        model.until = 1000000000 if model.is_limited() else max(run.evaluations, _MODEL_TRIALS + run.refused)
    model.conclude()
    copy(run.trial, run.answer or run.best, run.size)
    model.until = 0
    cost = None
    while True:
        averaging.send(cost)
        cost = yield
