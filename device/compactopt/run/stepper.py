"""The rule for a trial. `minimize`, `Tuner` and the laptop's run are loops over it."""

from ..search import events
from ..search.events import CHANGE, MISSED, REFUSED, TRIAL, Event
from .observation import observe
from .stopping import MOST_REFUSED, Stopping

if False:  # for type checkers
    from typing import Any

    from ..hints import Goals, Pair
    from ..search import Search
    from ..search.events import Observation
    from .notebook import Notebook


class Stepper:
    """It applies events, and never calls the objective."""

    stopped: "str | None" = None  # the stop rule that was met
    notebook: "Notebook | None" = None  # made by the first measurement
    failures = 0  # trials that reached the rig and gave no cost
    broken = 0  # trials that broke a limit
    first_failure: "str | None" = None
    first_cost: "Any" = None
    is_constant = True  # every cost so far is the first
    elapsed: float = 0
    last_good = 0  # the number of the last trial that gave a cost
    has_violations = False  # the objective has given some of its own, beside the named limits
    _beyond: "Pair | None" = None  # the best cost that broke a limit, as if it had not
    _first_second: "float | None" = None  # the first value of a second goal
    _refusals = 0  # in a row
    _missed_at = -1000
    _fault: "str | None" = None  # of the first trial, after which there is no use in going on

    def __init__(
        self, search: "Search", stopping: Stopping, limits: "dict | None" = None, goals: "Goals | None" = None
    ) -> None:
        self.search, self.stopping, self.limits, self.goals = search, stopping, limits or {}, goals or {}
        stopping.check_for(self.goals)

    def prepare(self, saved: dict) -> None:
        """See storage/checkpoint.py."""
        if saved.get("notebook"):
            self._open_notebook()

    def observe(self, value: "Any") -> "Observation":
        return observe(value, self.limits, self.search.maximize, self.goals)

    def record(self, observation: "Observation", elapsed: float, place: "int | None" = None) -> Event:
        """Apply a fresh trial, and return it as an event to be stored."""
        search, stopping = self.search, self.stopping
        event = Event(TRIAL, observation, search.ask_raw()[:])
        event.number, event.elapsed, event.place = search.evaluations + 1, elapsed, place
        if observation.is_refused():
            event.free = not stopping.count_refused
        elif observation.ranked is None and stopping.complaint():  # a rig that is still dead
            event.free = True
        self._tell(event)
        if self._is_target_missed():
            event.stop = MISSED
        else:
            event.stop = stopping.rule_met(search, elapsed, self._is_best_trusted())
        if event.stop:
            events.stop(search, event.stop)
            self._note_stop(event.stop)
        return event

    def apply(self, event: Event) -> None:
        """A stored event. A trial's record says if it met a stop rule."""
        if event.kind == TRIAL:
            self._tell(event)
            self._note_stop(event.stop)
        else:
            events.apply(self.search, event)
            if event.kind != CHANGE:
                return
            self.stopping, self.stopped = Stopping(**event.stop_rules or {}), None
        self.stopping.rule_met(self.search, 0)

    def change_to(self, budget: int, stop_rules: dict) -> Event:
        """An event for a budget that is no lower, and new stop rules. It is not applied yet."""
        self.refuse_idle_change(budget, Stopping(**stop_rules), self.elapsed)
        event = Event(CHANGE)
        event.budget, event.stop_rules = budget, stop_rules
        return event

    def refuse_idle_change(self, budget: int, stopping: Stopping, elapsed: float) -> None:
        """One that would lose trials, or only stop again at once."""
        search = self.search
        stopping.check_for(self.goals)
        if budget < search.budget - search.refused:
            raise ValueError("the budget was %d, and can only be raised" % (search.budget - search.refused))
        trusted = self.stopped == "target" or not self._doubts_luck()
        rule = stopping.rule_met(search, 0, trusted) or stopping.standing_rule(search, elapsed, trusted)
        if rule and search.evaluations >= search.end:
            raise ValueError("the stop rule `%s` is met already, so change or remove that too" % rule)

    @property
    def complaint(self) -> "str | None":
        """Why the run cannot go on as it is."""
        if self._refusals >= MOST_REFUSED:
            remedy = "Give a start that it accepts, or narrow the bounds"
            return "the feasibility check refused %d trials in a row. %s" % (MOST_REFUSED, remedy)
        return self._fault or self.stopping.complaint()

    def forgive(self) -> None:
        """Hold no earlier failure against the trials to come: someone has looked at the rig."""
        self._refusals, self._fault = 0, None
        self.stopping.too_many_failures(None)

    def all_failed(self) -> "str | None":
        """What to say of a run in which no trial gave a cost."""
        if self.search.best_cost is not None:
            return None
        first = self.first_failure or REFUSED
        return "all %d trials failed. The first: %s" % (self.search.evaluations, first)

    def limit_binds(self) -> bool:
        """True if a trial beyond a limit had a better cost than the best within it."""
        best = self.search.best_cost
        return isinstance(best, tuple) and best[0] <= 0 and self.search.better(self._beyond, best)

    def _tell(self, event: Event) -> None:
        search, observation = self.search, event.observation
        events.apply(search, event)
        self.elapsed = event.elapsed
        self._refusals = self._refusals + 1 if event.free and observation.is_refused() else 0
        cost: Any = search.cost
        if cost is None:
            if not observation.is_refused():  # which says nothing of the rig's health
                reason = observation.failure or "the objective returned %r" % (observation.ranked,)
                self.failures += 1
                self.first_failure = self.first_failure or reason
                self.stopping.too_many_failures(reason)
                if observation.lacks and search.best_cost is None:
                    self._fault = reason
            return
        self.stopping.too_many_failures(None)
        self.last_good, self._fault = search.evaluations, None
        if isinstance(cost, tuple):
            violation, cost = cost
            if violation > 0:
                self._note_broken(cost)
        if self.first_cost is None:
            self.first_cost = cost
            self._first_second = observation.second
        self.is_constant = self.is_constant and cost == self.first_cost
        self.is_constant = self.is_constant and observation.second == self._first_second
        if len(observation.margins) > len(self.limits):
            self.has_violations = True
        if observation.measurements or observation.margins:
            self._open_notebook().add(event)

    def _note_broken(self, cost: float) -> None:
        search = self.search
        self.broken += 1
        if search.better((0, cost), self._beyond):
            self._beyond = 0, cost
        if search.guide and search.guide.is_cautious and search.best_cost[0] > 0:  # type: ignore[index]
            cause = "cautious needs a start inside the limits, and this one breaks them by %g"
            self._fault = cause % search.cost[0]  # type: ignore[index]

    def _open_notebook(self) -> "Notebook":
        if not self.notebook:
            from .notebook import Notebook

            self.notebook = Notebook(self.search, self.limits)
        return self.notebook

    def _note_stop(self, rule: "str | None") -> None:
        if rule == MISSED:
            self.stopped, self._missed_at = None, self.search.evaluations
        elif rule:
            self.stopped = rule

    def _doubts_luck(self) -> bool:
        return bool(self.search.confirmation) and self.search.rules > 1

    def _is_best_trusted(self) -> bool:
        """Under noise, the target needs this very reading, and any model's estimate too."""
        search = self.search
        if not self._doubts_luck():
            return True
        if search.evaluations <= self._missed_at + 3 * search.reserve:
            return False
        if not self.stopping.meets_target(search, search.cost):
            return False
        if not search.guide:
            return True
        from ..model.estimates import cost_at

        mean, deviation, _ = cost_at(search.guide.intake.summary, 2, search.maximize)
        cost = mean - deviation if search.maximize else mean + deviation
        ranked = (0, cost) if isinstance(search.cost, tuple) else cost
        return search.guide.intake.good > 3 and self.stopping.meets_target(search, ranked)

    def _is_target_missed(self) -> bool:
        search = self.search
        if self.stopped != "target" or search.evaluations < search.end or not self._doubts_luck():
            return False
        from .judging import verdict_of

        return not self.stopping.meets_target(search, verdict_of(search)[1])
