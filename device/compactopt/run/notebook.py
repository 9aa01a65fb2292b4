"""What a result needs of the trials' measurements: the answer's, and which named limits bind."""

from .limits import excesses

if False:  # for type checkers
    from ..hints import Notes, Pair, Point
    from ..search import Search


class Notebook:
    def __init__(self, search: "Search", limits: dict) -> None:
        self._search, self._limits = search, limits
        self._best: list[tuple[bytes, Notes]] = []
        self._last: list[tuple[bytes, Notes]] = []  # enough to hold a confirming trial of the answer
        self._beyond: dict[str, Pair] = {}  # the best cost that broke just these limits, as if it had not

    def add(self, notes: "Notes") -> None:
        search = self._search
        cost, entry = search.cost, (bytes(search.trial), notes)
        if cost is None:
            return
        if cost is search.best_cost:
            self._best = [entry]
        if search.confirmation:
            self._last = [entry] + self._last[:1]
        names = "\n".join(sorted(excesses(self._limits, notes)))
        if names and isinstance(cost, tuple) and search.better((0, cost[1]), self._beyond.get(names)):
            self._beyond[names] = 0, cost[1]

    def notes_of(self, point: "Point") -> "Notes":
        for key, notes in self._last + self._best:
            if key == bytes(point):
                return notes
        return {}

    def binding(self, point: "Point") -> "list[str]":
        """Those that the answer breaks, or else the fewest that stand between it and a better cost."""
        notes, search = self.notes_of(point), self._search
        best = search.best_cost
        if isinstance(best, tuple) and best[0] > 0:
            return sorted(excesses(self._limits, notes)) if notes else []
        groups = [names.split("\n") for names, cost in self._beyond.items() if search.better(cost, best)]
        fewest = min([len(group) for group in groups] or [0])
        return sorted({name for group in groups if len(group) == fewest for name in group})
