"""The rule for a trial. `minimize`, `tune` and the laptop's session all go by it."""

from .outcome import REFUSED
from .stopping import MOST_REFUSED

if False:  # for type checkers
    from ..hints import Cost, Notes, Outcome, Pair
    from ..search import Search
    from .notebook import Notebook
    from .stopping import Stopping


class Referee:
    stopped: "str | None" = None  # the stop rule that was met
    complaint: "str | None" = None  # set when too many trials in a row have failed
    notebook: "Notebook | None" = None  # made by the first measurement
    _beyond: "Pair | None" = None  # the best cost that broke a limit, as if it had not
    _first_cause: "str | None" = None
    _refusals = 0  # in a row

    def __init__(self, search: "Search", stopping: "Stopping", limits: "dict | None" = None) -> None:
        self.search, self.stopping, self.limits = search, stopping, limits or {}
        if limits:
            from .limits import check_limits

            check_limits(limits)

    def assess(self, pair: "Pair | None", reason: "str | None", notes: "Notes") -> "Outcome":
        """A fresh outcome, with the named limits taken into its violation."""
        if not (pair and self.limits):
            return pair, reason
        from .limits import apply_limits

        return apply_limits(self.limits, pair, notes)

    def is_free(self, reason: "str | None") -> bool:
        """True if a fresh trial that failed for this reason spends no budget."""
        return reason == REFUSED and not self.stopping.count_refused

    def take(
        self, cost: "Cost", reason: "str | None", elapsed: float, notes: "Notes | None" = None
    ) -> "str | None":
        """A fresh trial, with the reason if it has no cost. Returns the stop rule that it met."""
        free = self.is_free(reason)
        reason = self._tell(cost, reason, notes, free)
        self._refusals = self._refusals + 1 if free else 0
        if reason != REFUSED:  # it never reached the rig, so it says nothing of the rig's health
            self.complaint = self.stopping.too_many_failures(reason)
        elif self._refusals == MOST_REFUSED:
            self.complaint = "the feasibility check refused %d trials in a row. %s" % (
                MOST_REFUSED,
                "Give a start that it accepts, or narrow the bounds",
            )
        return self._stop(self.stopping.rule_met(self.search, elapsed))

    def recall(
        self,
        cost: "Cost",
        reason: "str | None",
        stop: "str | None",
        notes: "Notes | None" = None,
        free: bool = False,
    ) -> None:
        """A stored trial. Its record says if it met a rule, and its failure is not held against new ones."""
        self._tell(cost, reason, notes, free)
        self.stopping.rule_met(self.search, 0)
        self._stop(stop)

    def change(self, budget: int, stopping: "Stopping") -> None:
        """Go on under a budget that is no lower, and new stop rules."""
        from ..search.events import extend

        search = self.search
        extend(search, budget - search.budget + search.refused)
        self.stopping, self.stopped = stopping, None
        stopping.rule_met(search, 0)

    def check_change(self, budget: int, stopping: "Stopping", elapsed: float) -> None:
        """Refuse a change that would lose trials, or only stop again at once."""
        search = self.search
        if budget < search.budget - search.refused:
            raise ValueError("the budget was %d, and can only be raised" % (search.budget - search.refused))
        rule = stopping.rule_met(search, 0) or stopping.standing_rule(search, elapsed)
        if rule and search.evaluations >= search.end:
            raise ValueError("the stop rule `%s` is met already, so change or remove that too" % rule)

    def all_failed(self) -> "str | None":
        """What to say of a run in which no trial gave a cost."""
        if self.search.best_cost is not None:
            return None
        return "all %d trials failed. The first: %s" % (self.search.evaluations, self._first_cause or REFUSED)

    def limit_binds(self) -> bool:
        """True if a trial beyond a limit had a better cost than the best within it."""
        best = self.search.best_cost
        return isinstance(best, tuple) and best[0] <= 0 and self.search.better(self._beyond, best)

    def _tell(self, cost: "Cost", reason: "str | None", notes: "Notes | None", free: bool) -> "str | None":
        if free or (reason == REFUSED and self.search.leash):
            from ..search.events import refuse

            refuse(self.search, free)
        self.search.tell(cost)
        if notes:
            from .notebook import Notebook

            self.notebook = self.notebook or Notebook(self.search, self.limits)
            self.notebook.add(notes)
        taken = self.search.cost
        if isinstance(taken, tuple) and taken[0] > 0 and self.search.better((0, taken[1]), self._beyond):
            self._beyond = 0, taken[1]
        if taken is None and reason != REFUSED:
            reason = reason or "the objective returned %r" % (cost,)
            self._first_cause = self._first_cause or reason
        return reason

    def _stop(self, rule: "str | None") -> "str | None":
        if rule:
            self.stopped = rule
            self.search.wind_up()
        return rule
