"""Picks the rule by which a run's answer is chosen: that which the run began with."""

if False:  # for type checkers
    from typing import Any

    from ..search import Search


def verdict_of(search: "Search") -> tuple:
    """The answer as a point, its cost, any `Repeats` of it and of the start, and any `Verdict`."""
    confirmation = search.confirmation
    if not confirmation or search.best_cost is None:
        return search.best, search.best_cost, None, None, None
    if search.guide and search.guide.HAS_FRONT:
        from ..search.front_verdict import FrontVerdict

        front = FrontVerdict(search)
        if not front.answer:
            return search.best, search.best_cost, None, None, front
        first = front.answer.losses[0]
        return front.answer.point, (0, -first if search.maximize else first), None, None, front
    if search.rules == 1:
        from ..released.verdict import judge

        answers, starts = confirmation.readings()
        starts = starts if search.start and confirmation.taking is not None else []
        return judge(search, confirmation.point, answers, confirmation.start, starts, confirmation.wary) + (
            None,
        )
    from ..search.verdict import Verdict

    is_done = search.evaluations >= search.end
    if search.guide and not is_done:
        search.ask_raw()  # the model takes in the last trial
    verdict = Verdict(search)
    answer: Any = verdict.answer
    start = verdict.start and verdict.start.readings
    is_confirmed = is_done or (answer.point == confirmation.point and confirmation.readings()[0])
    return answer.point, answer.readings.cost, answer.readings if is_confirmed else None, start, verdict
