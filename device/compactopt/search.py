"""The integer side of a run: ask_raw, tell, the best point and the budget. It knows nothing of units."""

import sys
from array import array

from .kernels import micropython
from .kernels.generator import copy
from .ranking import lower, order_for

if False:  # for type checkers
    from typing import Any

_WAITING = object()  # stands for the cost between ask and tell
_type = type  # a board finds a global six times as fast as a built-in


class Search:
    """Drives an algorithm: a generator that fills `trial`, yields, and is sent the cost.

    Its arguments are those of `arguments.set_up`, which also sets every attribute that a step changes,
    because a new attribute may allocate.
    """

    size: int
    budget: int
    end: int  # the budget, or less once the run winds up
    evaluations: int
    core: "Any"  # see kernels/__init__.py
    trial: "Any"
    cost: "Any"  # the last trial's
    best: "Any"
    best_cost: "Any"
    better: "Any"  # one of ranking.py's orders
    bar: "Any"  # best_cost, while costs are plain numbers to minimise: then "<" can stand in for `better`
    send: "Any"

    # Defaults live on the class, where a run that leaves them alone pays nothing for them.
    start: "Any" = None  # the first trial; a coordinate of -1 has no start
    radius = 0  # the first spread around the start, in 1/4096 of the range
    levels: "Any" = None  # how many values each variable has; 0 is continuous
    confirmation: "Any" = None
    answer: "Any" = None  # under noise, the point that the algorithm trusts most
    reserve = 0  # trials kept back to confirm the answer
    maximize = False

    def __init__(self, *args: "Any", **options: "Any") -> None:
        from .arguments import set_up

        self.bar = _WAITING
        set_up(self, *args, **options)
        if sys.implementation.name == "micropython":  # give back the heap that only construction needs
            for name in "arguments settings algorithms.auto algorithms kernels.normal_table".split():  # noqa: SIM905
                name = "compactopt." + name
                if sys.modules.pop(name, None):
                    package, _, module = name.rpartition(".")
                    delattr(sys.modules[package], module)

    def point(self, fill: int = 0x8000000, rows: int = 1) -> "Any":
        """A new vector of `rows` words a variable; by default the centre of the box."""
        return array("i", [fill] * (self.size * rows))

    def load_start(self) -> None:
        """Put the start in the trial. Variables without one take the centre."""
        for i in range(self.size):
            self.trial[i] = self.start[i] if self.start and self.start[i] >= 0 else 0x8000000

    @micropython.native
    def ask_raw(self) -> "Any":
        """The next candidate as integers in [0, 2^28). The array is reused: read it, never change it."""
        cost = self.cost
        if cost is not _WAITING:
            if self.evaluations >= self.end:
                raise RuntimeError("ask after the run is done: the budget is spent")
            self.send(cost)
            self.cost = _WAITING
        return self.trial

    @micropython.native
    def tell(self, cost: "Any") -> None:
        """Report the cost of the last candidate. None or NaN is a failed trial."""
        if self.cost is not _WAITING:
            raise RuntimeError("tell before ask")
        bar = self.bar
        if _type(cost) is not _type(bar) or not cost >= bar:
            cost = self._rank(cost)
        self.cost = cost
        self.evaluations += 1

    def is_waiting(self) -> bool:
        return self.cost is _WAITING

    def wind_up(self) -> None:
        """End the search early. A noisy run still confirms its answer."""
        self.end = min(self.end, self.evaluations + self.reserve + self.is_waiting())

    def _rank(self, cost: "Any") -> "Any":
        """Check the cost, and keep it if it is the best. Returns it, or None for a failure."""
        order = order_for(cost, self.best_cost, self.maximize)
        if not order:
            return None
        self.better = order
        if order(cost, self.best_cost):
            self.best_cost = cost
            self.bar = cost if order is lower else _WAITING
            copy(self.best, self.trial, self.size)
        return cost
