"""What an Optimizer loads only if it has limits, is told a dict, or is asked for its result."""

from .result import Result, check_failures
from .run.stepper import Stepper
from .run.stopping import Stopping

if False:  # for type checkers
    from typing import Any


def stepper_of(optimizer: "Any") -> Stepper:
    if not hasattr(optimizer, "stepper"):
        optimizer.stepper = Stepper(optimizer.search, Stopping(), optimizer.limits, optimizer.goals)
    return optimizer.stepper


def tell(optimizer: "Any", value: "Any") -> None:
    search, stepper = optimizer.search, stepper_of(optimizer)
    if not search.is_waiting():
        raise RuntimeError("tell before ask")
    observation = stepper.observe(value)
    if observation.lacks and search.best_cost is None:
        raise ValueError(observation.failure)
    # It is ranked as the costs before it were: as a pair, or as a plain number.
    pair: Any = observation.ranked
    if pair and not isinstance(search.best_cost, tuple):
        if search.best_cost is not None and observation.margins:
            raise TypeError("the costs so far were plain numbers, so this one can have no violation")
        if search.best_cost is not None or not (stepper.limits or stepper.goals or "violation" in value):
            observation.ranked = pair[1]
    stepper.record(observation, 0)
    check_failures(optimizer, stepper)


def result_of(optimizer: "Any") -> Result:
    return Result(optimizer, None, stepper_of(optimizer))
