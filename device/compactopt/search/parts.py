"""Puts the move limit and the confirmation around an algorithm. A board unloads this file afterwards."""

from array import array

if False:  # for type checkers
    from typing import Any

    from ..hints import Algorithm, Context
    from . import Search


def with_parts(
    run: "Search",
    module: "Algorithm",
    name: str,
    restart: "str | None",
    noisy: bool,
    reach: "list[list[int]] | None",
    goal: "list[int] | None",
    context: "Context",
    settings: dict,
) -> "Any":
    """Returns what the search sends each cost to."""
    if context["cautious"]:
        _check_cautious(run, hasattr(module, "TAKES_CONTEXT"), context["limits"])
    if context["goals"] and not hasattr(module, "TAKES_CONTEXT"):
        raise ValueError("two goals need the newest revision of auto or bayes")
    if reach:
        if not hasattr(module, "TAKES_MAX_MOVE"):
            raise ValueError("%s does not take max_move. Use auto or bayes" % name)
        from .move_limit import MoveLimit

        run.move_limit = MoveLimit(run, reach, goal)
    if hasattr(module, "TAKES_CONTEXT"):
        settings["context"] = dict(context, move_limit=run.move_limit)
    steps: Any = module.build(run, restart, noisy, **settings)
    if hasattr(steps, "propose"):
        if context["goals"]:
            from .front_guide import FrontGuide as Guide
        else:
            from .guide import Guide  # type: ignore[assignment]

        run.model = run.guide = guide = Guide(run, steps, noisy)
        run.confirmation = guide if noisy or context["goals"] else None
        [array("i", bytes(1000)) for _ in range(6)]  # a MemoryError now, not when the answer's code loads
        return guide
    if noisy:
        if reach:
            from .walk import Walk as Confirmation
        else:
            from .confirmation import Confirmation  # type: ignore[assignment]

        run.confirmation = Confirmation(run, hasattr(module, "WARY"))
        steps = run.confirmation.around(steps)
    if reach:
        steps = run.move_limit.steps(steps)
    return run.model.watch(steps) if run.model else steps


def _check_cautious(run: "Search", has_model: bool, limits: int) -> None:
    if not has_model:
        raise ValueError("cautious needs the newest revision of auto or bayes")
    if not limits:
        raise ValueError("cautious needs limits, on measurements that the objective returns")
    if not run.start or min(run.start) < 0:
        raise ValueError("cautious needs a start inside the limits, for every parameter")
