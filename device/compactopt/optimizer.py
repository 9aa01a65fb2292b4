"""The public ask-and-tell interface: a Search, seen in the user's units."""

from .search import Search as Search

if False:  # for type checkers
    from typing import Any

    from .hints import Bounds, Cost, Values


class Optimizer:
    """Minimises over `bounds`: a list of (low, high) or of parameter descriptions, or a dict of them by name.

    Keywords: algorithm, revision, restart, budget, seed, x0, radius, maximize, noisy, known and the
    algorithm's own settings. `ask_raw` and `tell` are those of its `search`.
    """

    def __init__(
        self, bounds: "Bounds", algorithm: str = "auto", x0: "Values" = None, **options: "Any"
    ) -> None:
        from .space.choose import space_and_search

        self.space, self.search = space_and_search(bounds, algorithm, x0, options)
        search = self.search
        # Bound once: a forwarding method would cost a board a tenth of the whole step.
        self.ask_raw = search.ask_raw
        self.tell = search.tell

    def ask(self) -> "Values":
        """The next candidate, as a new list or dict. Asking again before `tell` gives the same values."""
        return self.space.decode(self.ask_raw())

    def wind_up(self) -> None:
        """End the search early. A noisy run still confirms its answer, so go on until `done`."""
        self.search.wind_up()

    def extend(self, trials: int) -> None:
        """Add so many trials to the budget, whether or not the run is done."""
        from .search.events import extend

        extend(self.search, trials)

    @property
    def done(self) -> bool:
        return self.search.evaluations >= self.search.end

    @property
    def evaluations(self) -> int:
        return self.search.evaluations - self.search.refused

    @property
    def best_x(self) -> "Values":
        """The answer so far, or None while every trial has failed."""
        point, cost = self.verdict()[:2]
        return None if cost is None else self.space.decode(point)

    @property
    def best_cost(self) -> "Cost":
        """Its cost. At the end of a noisy run, the mean of the confirming measurements."""
        return self.verdict()[1]

    def verdict(self) -> tuple:
        """The answer as a point, its cost, and any `Repeats` of the answer and of the start."""
        search = self.search
        if search.confirmation:
            return search.confirmation.verdict(search.is_waiting())
        return search.best, search.best_cost, None, None
