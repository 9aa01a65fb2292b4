"""Tuning on the board alone. Every trial goes to flash, so a run carries on after a power loss."""

from .storage.store import best_values as best_values

if False:  # for type checkers
    from typing import Any

    from .hints import Bound, Function
    from .result import Result


def __getattr__(name: str) -> "Any":
    """An application that only reads `best_values` loads none of the rest."""
    if name == "Tuner":
        from .tuner import Tuner

        return Tuner
    if name == "tune_async":
        from .tuner_async import tune_async

        return tune_async
    raise AttributeError(name)


def tune(
    cost: "Function",
    parameters: "dict[str, Bound]",
    log: "Any" = "tuning.log",
    feasible: "Function | None" = None,
    safe: "Function | None" = None,
    retry: bool = False,
    **options: "Any",
) -> "Result":
    """Like `minimize` with named parameters. Once the log is complete it measures nothing, and returns."""
    from .run.hooks import run_uninterrupted
    from .run.preflight import check_functions
    from .storage.store import exists

    check_functions(None, safe=safe)
    try:
        if safe and (options.get("known") or exists(str(log))):  # a reset may have left the rig on
            run_uninterrupted(safe)
        from .run.observation import measure
        from .tuner import Tuner

        tuner = Tuner(parameters, log, feasible, None, retry, **options)
        check_functions(sorted(parameters), cost=cost)
        tuner.note_restart()
        while not tuner.done:
            tuner.tell(measure(cost, tuner.ask()))
    finally:
        if safe:
            run_uninterrupted(safe)
    return tuner.conclude()
