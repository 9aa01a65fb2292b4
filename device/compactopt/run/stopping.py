"""The rules that end a run before its budget does."""

from ..state.settings import check, is_number

if False:  # for type checkers
    from ..hints import Cost
    from ..search import Search

RULES = ("target", "stall", "seconds", "max_failures", "count_refused")
MOST_REFUSED = 1000  # in a row, when they spend no budget


class Stopping:
    def __init__(
        self,
        target: "float | None" = None,
        stall: "int | None" = None,
        seconds: "float | None" = None,
        max_failures: "int | None" = None,
        count_refused: "bool | None" = None,
    ) -> None:
        if count_refused not in (None, False, True):
            raise ValueError("count_refused must be true or false, not %r" % (count_refused,))
        self.count_refused = count_refused in (None, True)
        if target is not None and not is_number(target):
            raise ValueError("target must be a number, not %r" % (target,))
        if seconds is not None and not (is_number(seconds) and seconds > 0):
            raise ValueError("seconds must be a number above 0, not %r" % (seconds,))
        for name, count in (("stall", stall), ("max_failures", max_failures)):
            if count is not None:
                check(name, count, (1, 1, 1000000000))
        self._target, self._stall, self._seconds, self.max_failures = target, stall, seconds, max_failures
        self._best: Cost = None
        self._improved_at = 0
        self._failures = 0
        self._first_cause = ""

    def check_for(self, goals: dict) -> None:
        if len(goals) > 1 and (self._target is not None or self._stall):
            raise ValueError("target and stall go by one cost. With two goals, use budget or seconds")

    def adopt(self, other: "Stopping") -> None:
        """Take over the rules that may change with no record, as they decide no stored candidate."""
        self.max_failures, self.count_refused = other.max_failures, other.count_refused

    def rule_met(self, search: "Search", elapsed: float, trusted: bool = True) -> "str | None":
        """Call after each tell. Names the rule that is met, if the search is not ending already."""
        if search.better(search.best_cost, self._best):
            self._best = search.best_cost
            self._improved_at = search.evaluations - search.refused
        if search.evaluations + search.reserve >= search.end:
            return None
        return self.standing_rule(search, elapsed, trusted)

    def meets_target(self, search: "Search", cost: "Cost") -> bool:
        if self._target is None or cost is None:
            return False
        return not search.better((0, self._target) if isinstance(cost, tuple) else self._target, cost)

    def standing_rule(self, search: "Search", elapsed: float, trusted: bool = True) -> "str | None":
        """The best cost meets the target only if it is `trusted`."""
        if trusted and self.meets_target(search, self._best):
            return "target"
        if self._stall and search.evaluations - search.refused - self._improved_at >= self._stall:
            return "stall"
        return "seconds" if self._seconds and elapsed >= self._seconds else None

    def too_many_failures(self, reason: "str | None") -> "str | None":
        """Count a trial that reached the rig, with None for a success. Returns a message when it is time."""
        if reason is None:
            self._failures = 0
            return None
        if not self._failures:
            self._first_cause = reason
        self._failures += 1
        return self.complaint()

    def complaint(self) -> "str | None":
        if self.max_failures and self._failures >= self.max_failures:
            return "%d trials in a row failed. The first: %s" % (self._failures, self._first_cause)
        return None
