"""`minimize`: the ask-and-tell loop, with stop rules, a feasibility check and a safe-state hook."""

from .optimizer import Optimizer
from .result import Result, check_failures, conclude
from .run.clock import Clock
from .run.hooks import run_uninterrupted
from .run.observation import REFUSED, Observation, as_told
from .run.preflight import check_functions
from .run.stepper import Stepper
from .run.stopping import RULES, Stopping

if False:  # for type checkers
    from typing import Any

    from .hints import Bounds, Function


def minimize(
    cost: "Function",
    bounds: "Bounds",
    feasible: "Function | None" = None,
    safe: "Function | None" = None,
    **options: "Any",
) -> Result:
    """Call cost(x) for a list of bounds, or cost(**x) for a dict, until the budget or a stop rule ends it.

    An error in `cost` is passed on, unless `max_failures` is given: then it is a failed trial.
    """
    rules = {name: options.pop(name, None) for name in RULES}
    stopping = Stopping(**rules)
    optimizer = Optimizer(bounds, **options)
    stepper = Stepper(optimizer.search, stopping, optimizer.limits, optimizer.goals)
    caught = Exception if rules["max_failures"] else ()
    call = (lambda f, x: f(**x)) if isinstance(bounds, dict) else (lambda f, x: f(x))
    check_functions(
        sorted(bounds) if isinstance(bounds, dict) else None, cost=cost, feasible=feasible, safe=safe
    )
    clock = Clock()
    try:
        while not optimizer.done:
            x = optimizer.ask()
            if feasible and not call(feasible, x):
                value = Observation(None, REFUSED)
            else:
                try:
                    value = call(cost, x)
                except caught as error:
                    value = Observation(None, "%s: %s" % (type(error).__name__, error))
            is_plain = not (stepper.limits or stepper.goals) and _is_told_as_it_is(value)
            stepper.record(as_told(value) if is_plain else stepper.observe(value), clock.elapsed())
            check_failures(optimizer, stepper)
    finally:
        if safe:
            run_uninterrupted(safe)
    return conclude(optimizer, stepper)


def _is_told_as_it_is(value: "Any") -> bool:
    if isinstance(value, tuple):
        return not any(isinstance(part, (list, tuple)) or getattr(part, "ndim", 0) for part in value)
    return not (isinstance(value, (dict, list, Observation)) or getattr(value, "size", 1) > 1)
