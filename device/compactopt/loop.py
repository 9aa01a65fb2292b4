"""`minimize`: the ask-and-tell loop, with stop rules, a feasibility check and a safe-state hook."""

import time

from .optimizer import Optimizer
from .result import Result, TrialsFailed
from .stopping import RULES, Stopping

if False:  # for type checkers
    from typing import Any


def minimize(
    cost: "Any", bounds: "Any", feasible: "Any" = None, safe: "Any" = None, **options: "Any"
) -> Result:
    """Call cost(x) for a list of bounds, or cost(**x) for a dict, until the budget or a stop rule ends it.

    An error in `cost` is passed on, unless `max_failures` is given: then it is a failed trial.
    """
    rules = {name: options.pop(name, None) for name in RULES}
    stopping = Stopping(**rules)
    optimizer = Optimizer(bounds, **options)
    search = optimizer.search
    caught = Exception if rules["max_failures"] else ()
    call = (lambda f, x: f(**x)) if isinstance(bounds, dict) else (lambda f, x: f(x))
    began = time.time()
    stopped = first_cause = None
    try:
        while not optimizer.done:
            x = optimizer.ask()
            value = reason = None
            refused = feasible and not call(feasible, x)
            if not refused:
                try:
                    value = call(cost, x)
                except caught as error:
                    reason = "%s: %s" % (type(error).__name__, error)
            optimizer.tell(value)
            if not refused:
                if search.cost is None:
                    reason = reason or "the objective returned %r" % (value,)
                    first_cause = first_cause or reason
                message = stopping.too_many_failures(reason)
                if message:
                    raise TrialsFailed(message, Result(optimizer, "failures"))
            rule = stopping.rule_met(search, time.time() - began)
            if rule:
                stopped = rule
                search.wind_up()
    finally:
        if safe:
            safe()
    result = Result(optimizer, stopped)
    if result.x is None:
        cause = first_cause or "the feasibility check refused it"
        raise TrialsFailed("all %d trials failed. The first: %s" % (result.evaluations, cause), result)
    return result
