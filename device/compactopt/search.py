"""The integer side of a run: ask_raw, tell, the best point and the budget. It knows nothing of units."""

from array import array

from . import algorithms
from .kernels.generator import copy, generate
from .ranking import PAIR_ORDERS, higher, lower
from .settings import check, resolve

if False:  # for type checkers
    from typing import Any


class Search:
    """Drives an algorithm: a generator that fills `trial`, yields, and is sent the cost."""

    # Defaults live on the class, where a run that leaves them alone pays nothing for them.
    start: "Any" = None  # the first trial; a coordinate of -1 has no start
    radius = 0  # the first spread around the start, in 1/4096 of the range
    levels: "Any" = None  # how many values each variable has; 0 is continuous
    confirmation: "Any" = None
    answer: "Any" = None  # under noise, the point that the algorithm trusts most
    reserve = 0  # trials kept back to confirm the answer
    maximize = False

    def __init__(
        self,
        size: int,
        algorithm: str = "auto",
        restart: "str | None" = None,
        budget: int = 200,
        seed: int = 1,
        maximize: bool = False,
        noisy: bool = False,
        radius: "float | None" = None,
        start: "Any" = None,
        levels: "Any" = None,
        **settings: "Any",
    ) -> None:
        self.size = size = check("the number of variables", size, (1, 1, 10000))
        self.budget = self.end = check("budget", budget, (1, 1, 1000000000))
        seed = check("seed", seed, (1, 0, (1 << 64) - 1))
        check("restart", restart, (None, "random", "inherit"))
        if maximize not in (False, True) or noisy not in (False, True):
            raise ValueError("maximize and noisy must be True or False")
        if maximize:
            self.maximize = True
        self.better = higher if maximize else lower
        # What a step sets is set here first, because a new attribute may allocate.
        self.best_cost: Any = None
        self.cost: Any = None
        self._checked_type: Any = None
        self.evaluations = 0
        self.asked = False
        if start:
            self.start = array("i", start)
            self.radius = check("radius", 0.1 if radius is None else radius, (0.1, 0.001, 1))
        elif radius is not None:
            raise ValueError("radius needs a start")
        if levels:
            self.levels = array("i", levels)
        self.core = core = array("i", [size, 0, size] + [0] * 23)
        for word in range(3):
            core[3 + word] = (seed >> (28 * word)) & 0xFFFFFFF
        for _ in range(4):  # neighbouring seeds must part ways before the first draw
            generate(core, core, 8, 24)
        self.trial = self.point()
        self.best = self.point()
        module = algorithms.load(algorithm)
        self._steps = module.build(self, restart, noisy, **resolve(settings, module.SETTINGS))
        if noisy:
            from .confirmation import Confirmation

            self._steps = Confirmation(self).steps(self._steps)

    def point(self, fill: int = 0x8000000, rows: int = 1) -> "Any":
        """A new vector of `rows` words a variable; by default the centre of the box."""
        return array("i", [fill] * (self.size * rows))

    def load_start(self) -> None:
        """Put the start in the trial. Variables without one take the centre."""
        for i in range(self.size):
            self.trial[i] = self.start[i] if self.start and self.start[i] >= 0 else 0x8000000

    def ask_raw(self) -> "Any":
        """The next candidate as integers in [0, 2^28). The array is reused: read it, never change it."""
        if not self.asked:
            if self.evaluations >= self.end:
                raise RuntimeError("ask after the run is done: the budget is spent")
            self._steps.send(self.cost)
            self.asked = True
        return self.trial

    def tell(self, cost: "Any") -> None:
        """Report the cost of the last candidate. None or NaN is a failed trial."""
        if not self.asked:
            raise RuntimeError("tell before ask")
        if type(cost) is not self._checked_type or cost != cost:
            cost = self._check_cost(cost)
        if self.better(cost, self.best_cost):
            self.best_cost = cost
            copy(self.best, self.trial, self.size)
        self.cost = cost
        self.evaluations += 1
        self.asked = False

    def wind_up(self) -> None:
        """End the search early. A noisy run still confirms its answer."""
        self.end = min(self.end, self.evaluations + self.reserve + self.asked)

    def _check_cost(self, cost: "Any") -> "Any":
        try:
            pair = isinstance(cost, tuple)
            value = cost[1] if pair else cost
            if value is None or value != value or (pair and cost[0] != cost[0]):
                return None
            if isinstance(value, str) or isinstance(value, list):  # noqa: SIM101 - a tuple may allocate
                raise TypeError
            order = PAIR_ORDERS[self.maximize] if pair else higher if self.maximize else lower
            order(cost, cost if self.best_cost is None else self.best_cost)
            if pair and (len(cost) != 2 or not (cost[0] > 0 or cost[0] <= 0)):
                raise TypeError
        except (TypeError, ValueError, IndexError):
            raise TypeError("costs must be all numbers or all (violation, cost) pairs, not %r" % (cost,))
        self.better = order
        self._checked_type = None if pair else type(cost)
        return cost
