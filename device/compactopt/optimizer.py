"""The public ask-and-tell interface: a Search, seen in the user's units."""

from .search import Search as Search

if False:  # for type checkers
    from typing import Any

    from .hints import Bounds, Cost, Values
    from .result import Result


class Optimizer:
    """Minimises over `bounds`: a list of (low, high) or of parameter descriptions, or a dict of them by name.

    Keywords: algorithm, revision, restart, budget, seed, x0, radius, maximize, noisy, goals, limits,
    cautious, known and the algorithm's own settings.
    """

    def __init__(
        self, bounds: "Bounds", algorithm: str = "auto", x0: "Values" = None, **options: "Any"
    ) -> None:
        from .space.choose import space_and_search

        self.limits, self.goals = options.get("limits"), options.get("goals")
        self.space, self.search = space_and_search(bounds, algorithm, x0, options)
        search = self.search
        # Bound once: a forwarding method would cost a board a tenth of the whole step.
        self.ask_raw = search.ask_raw
        search.tell_dict = lambda value: __import__("compactopt.telling").telling.tell(self, value)
        self.tell = search.tell_dict if self.limits or self.goals else search.tell

    def ask(self) -> "Values":
        """The next candidate, as a new list or dict. Asking again before `tell` gives the same values."""
        return self.space.decode(self.ask_raw())

    def think(self) -> bool:
        """Do a slice of the work that the next `ask` needs. True while more remains."""
        search = self.search
        return bool(search.guide) and not (search.is_waiting() or self.done) and search.guide.think()

    def wind_up(self) -> None:
        """End the search early. A noisy run still confirms its answer, so go on until `done`."""
        if self.search.guide and not self.done:
            self.ask_raw()  # so that it is the same however far `think` had come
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

    @property
    def result(self) -> "Result":
        from .telling import result_of

        return result_of(self)

    def verdict(self) -> tuple:
        """The answer as a point, its cost, and any `Repeats` of the answer and of the start."""
        search = self.search
        if not search.confirmation:
            return search.best, search.best_cost, None, None
        from .run.judging import verdict_of

        return verdict_of(search)[:4]
