"""All that can happen to a search. A run is its settings, its seed and these events."""

from ..kernels import const

if False:  # for type checkers
    from collections.abc import Sequence
    from typing import Any

    from ..hints import Cost, Notes
    from . import Search

REFUSED = "refused by the feasibility check"
MISSED = "missed"  # in place of a stop rule: the confirmed answer missed the target, so the search goes on

TRIAL = const(0)  # the kinds of event
KNOWN = const(1)  # an earlier measurement
CHANGE = const(2)  # of the budget and the stop rules
VISIT = const(3)  # a failure that was withdrawn, and may have moved the rig
WITHDRAWAL = const(4)  # of the trials after `number`. A replay looks ahead for these

ANSWER = const(1)  # what a confirming trial measures
START = const(2)
WALKING = const(3)


class Observation:
    """What a trial came to. `ranked` is its cost, or (violation, cost), or None for a failure.

    `margins` say by how much each limit is exceeded, so they are negative inside it. The named limits come
    first, in sorted order, then the objective's own violations. `second` is the value of any second goal.
    """

    reading: "float | None" = None  # the cost of a trial that failed only for want of a measurement
    lacks: "str | None" = None  # and that measurement's name

    def __init__(
        self,
        ranked: "Cost",
        failure: "str | None" = None,
        margins: "Sequence[Any]" = (),
        measurements: "Notes | None" = None,
        second: "float | None" = None,
    ) -> None:
        self.second = second
        self.ranked, self.failure, self.margins, self.measurements = ranked, failure, margins, measurements

    def is_refused(self) -> bool:
        return self.failure == REFUSED


class Event:
    point: "Any" = None  # the candidate, as it was recorded
    number = 0  # of a trial, from 1
    elapsed: float = 0
    stop: "str | None" = None  # the stop rule that the trial met
    free = False  # it spent no budget
    budget = 0
    stop_rules: "dict | None" = None
    x: "Any" = None  # an earlier measurement's values
    place: "int | None" = None  # where a flash log has it

    def __init__(self, kind: int, observation: "Any" = None, point: "Any" = None) -> None:
        self.kind, self.observation, self.point = kind, observation, point


def apply(search: "Search", event: Event) -> None:
    observation = event.observation
    if event.kind == TRIAL:
        search.ask_raw()
        if search.move_limit:
            search.move_limit.refused = observation.is_refused()
        if search.guide:
            search.guide.observe(observation)
        if event.free:
            spend_nothing(search)
        search.tell(observation.ranked)
        stop(search, event.stop)
    elif event.kind == KNOWN:
        if search.guide:
            search.guide.learn(event.point, observation)
        elif search.model:
            search.model.take(observation.ranked, event.point)
    elif event.kind == CHANGE:
        extend(search, event.budget - search.budget + search.refused)
    elif event.kind == VISIT and search.move_limit and search.evaluations < search.end:
        search.ask_raw()
        search.move_limit.visit(event.point)


def stop(search: "Search", rule: "str | None") -> None:
    if rule == MISSED:
        extend(search, 0)
    elif rule:
        search.wind_up()


def extend(search: "Search", trials: int) -> None:
    """Add to the budget, and undo any winding up. The trial in hand stays: it may be on the rig already."""
    from ..state.settings import check

    trials = check("trials", trials, (0, 0, 1000000000 - search.budget))
    if search.evaluations < search.end:
        search.ask_raw()
    search.budget += trials
    _move_end(search, search.budget)


def spend_nothing(search: "Search") -> None:
    search.refused += 1
    search.budget += 1
    _move_end(search, search.end + 1)


def _move_end(search: "Search", end: int) -> None:
    search.end = min(end, search.most)
    if search.confirmation:
        search.confirmation.plan()
