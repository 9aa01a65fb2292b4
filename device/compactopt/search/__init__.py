"""Builds an algorithm and drives it: ask_raw, tell and the budget. It knows nothing of units."""

from ..kernels import micropython
from ..kernels.generator import copy
from ..state import State
from ..state.ranking import lower, order_for

if False:  # for type checkers
    from typing import Any

    from ..hints import Cost, Function, Point


_WAITING: "Any" = object()  # stands for the cost between ask and tell
_type = type  # a board finds a global six times as fast as a built-in


class Search(State):
    """Its arguments are those of `arguments.set_up`. Algorithms see only the State."""

    rules: int  # the version of what chooses trials beside the algorithm; see docs/replay.md
    tell_dict: "Function"  # Optimizer sets it
    # The parts that only some runs have.
    model: "Any" = None
    guide: "Any" = None  # the model again, if it is the newest; see guide.py
    confirmation: "Any" = None
    move_limit: "Any" = None
    reserve = 0  # trials kept back to confirm the answer
    refused = 0  # trials that spent no budget; `budget`, `end` and `evaluations` all include them

    def __init__(self, *args: "Any", **options: "Any") -> None:
        from .arguments import set_up

        self.bar = _WAITING  # best_cost, while costs are plain numbers to minimise: then "<" is the order
        self.send = set_up(self, *args, **options).send

    @micropython.native
    def ask_raw(self) -> "Point":
        """The next candidate as integers in [0, 2^28). The array is reused: read it, never change it."""
        cost = self.cost
        if cost is not _WAITING:
            if self.evaluations >= self.end:
                raise RuntimeError("ask after the run is done: the budget is spent")
            self.send(cost)
            self.cost = _WAITING
        return self.trial

    @micropython.native
    def tell(self, cost: "Cost") -> None:
        """Report the cost of the last candidate. None or NaN is a failed trial."""
        if self.cost is not _WAITING:
            raise RuntimeError("tell before ask")
        bar = self.bar
        if _type(cost) is not _type(bar) or not cost >= bar:  # type: ignore[operator]
            if isinstance(cost, dict):
                return self.tell_dict(cost)
            cost = self._rank(cost)
        self.cost = cost
        self.evaluations += 1

    def is_waiting(self) -> bool:
        return self.cost is _WAITING

    def wind_up(self) -> None:
        """End the search early. A noisy run still confirms its answer."""
        self.end = min(self.end, self.evaluations + self.reserve + self.is_waiting())

    def _rank(self, cost: "Cost") -> "Cost":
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
