"""Adapts a search to integer and choice variables: no point is tried twice, and neighbours get their turn."""

from array import array

from ..kernels import const
from ..kernels.generator import copy, generate
from ..kernels.lattice import cell_number, mark, nudge, place

if False:  # for type checkers
    from ..hints import Bounded, Steps
    from ..state import State

_BITS = const(4096)
_REMEMBERED = const(600)  # past this many, one new point in fifteen would pass for an old one


class Lattice:
    def __init__(self, run: "State", move_limit: "Bounded | None" = None) -> None:
        """Given the run's move limit, it looks up each point as the rig will get it."""
        self.run, self._move_limit = run, move_limit
        self._seen = array("i", [0] * (_BITS // 16))
        self._waiting = run.point()
        self._marked = 0
        points = 1
        for count in run.levels:
            points = points * count if points <= _BITS else 0
        # A bit for each point; or 0, and they are hashed. Under a move limit some may be out of reach.
        self._points = 0 if points > _BITS or getattr(run, "move_limit", None) else points
        if self._points:
            run.most = points
            run.end = min(run.end, points)

    def steps(self, inner: "Steps") -> "Steps":
        run = self.run
        trial, size = run.trial, run.size
        cost = None
        while True:
            inner.send(cost)
            if run.evaluations % 5 == 4 and run.best_cost is not None:
                # A local method sees a cell as flat, so it would never try the next one.
                copy(self._waiting, trial, size)
                copy(trial, run.best, size)
                nudge(run.core, trial, run.levels)
                if self._is_new():
                    to_beat = run.best_cost
                    cost = yield
                    if run.better(cost, to_beat):
                        continue  # the inner part takes it for its own trial
                copy(trial, self._waiting, size)
            self.move_to_new_point()
            cost = yield

    def _clip(self) -> None:
        if self._move_limit:
            self._move_limit.clip(self.run.trial)

    def _is_new(self) -> bool:
        run = self.run
        self._clip()
        if self._marked == _REMEMBERED and not self._points:
            self._marked = 0
            for i in range(_BITS // 16):
                self._seen[i] = 0
        number = cell_number(run.core, run.trial, run.levels, self._points)
        fresh = mark(self._seen, number) | (0 if self._points else mark(self._seen, number >> 12))
        self._marked += fresh
        return fresh == 1

    def move_to_new_point(self) -> None:
        run = self.run
        for _ in range(60 if self._move_limit else 12):
            if self._is_new():
                return
            nudge(run.core, run.trial, run.levels)
        number = generate(run.core, run.trial, 0, run.size)
        if self._points:
            while not mark(self._seen, number % self._points):
                number += 1
            place(run.core, run.trial, run.levels, number % self._points)
        else:
            self._is_new()
