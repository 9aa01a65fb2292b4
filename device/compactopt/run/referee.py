"""The rule for a trial. `minimize`, `tune` and the laptop's session all go by it."""

from .outcome import REFUSED

if False:  # for type checkers
    from ..hints import Cost, Pair
    from ..search import Search
    from .stopping import Stopping


class Referee:
    stopped: "str | None" = None  # the stop rule that was met
    complaint: "str | None" = None  # set when too many trials in a row have failed
    _beyond: "Pair | None" = None  # the best cost that broke a limit, as if it had not
    _first_cause: "str | None" = None

    def __init__(self, search: "Search", stopping: "Stopping") -> None:
        self.search, self.stopping = search, stopping

    def take(self, cost: "Cost", reason: "str | None", elapsed: float) -> "str | None":
        """A fresh trial, with the reason if it has no cost. Returns the stop rule that it met."""
        reason = self._tell(cost, reason)
        if reason != REFUSED:  # it never reached the rig, so it says nothing of the rig's health
            self.complaint = self.stopping.too_many_failures(reason)
        return self._stop(self.stopping.rule_met(self.search, elapsed))

    def recall(self, cost: "Cost", reason: "str | None", stop: "str | None") -> None:
        """A stored trial. Its record says if it met a rule, and its failure is not held against new ones."""
        self._tell(cost, reason)
        self.stopping.rule_met(self.search, 0)
        self._stop(stop)

    def all_failed(self) -> "str | None":
        """What to say of a run in which no trial gave a cost."""
        if self.search.best_cost is not None:
            return None
        return "all %d trials failed. The first: %s" % (self.search.evaluations, self._first_cause or REFUSED)

    def limit_binds(self) -> bool:
        """True if a trial beyond a limit had a better cost than the best within it."""
        best = self.search.best_cost
        return isinstance(best, tuple) and best[0] <= 0 and self.search.better(self._beyond, best)

    def _tell(self, cost: "Cost", reason: "str | None") -> "str | None":
        self.search.tell(cost)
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
