"""All the trials so far, in a fixed number of rows. Past that, two rows merge into their weighted mean."""

from array import array

from ..kernels import const
from ..kernels.process import GAP, LIMIT, NEAREST, NOTES, TARGET, TRIALS, ZERO, log2
from ..state.ranking import higher, lower
from .ranks import Ranks

if False:  # for type checkers
    from ..hints import Cost, Point
    from ..state import State

ROWS = const(56)
BATCH = const(8)  # the slots after the rows hold candidates, or a new trial
BASE = const(64)  # the best candidate so far
CENTRE = const(65)  # a good row, around which z has its range
_SLOTS = const(66)
_MOST_TRIALS = const(255)  # in a row; beyond that it forgets its oldest

_BEND = const(1330)  # the share of a target that is the rank's square, in 1/4096: it flattens the top ranks
_UNKNOWN = const(3100)  # the target of a place that is far from every row, before scaling: it looks poor
_SPARE = const(4200)  # how much the better rows are spared from merging
_INSIDE = const(1024)  # the second target, in Q12: this far below 0 within the limits,
_STEP = const(1000)  # this much more beyond them,
_SLOPE = const(6000)  # and up to this much more, by rank


class Table:
    """Costs and violations are ranked apart, so that a limit makes no cliff in the costs."""

    def __init__(self, run: "State") -> None:
        self._run = run
        self.rows = 0
        self.points = array("H", bytes(2 * _SLOTS * run.size))
        self.notes = array("i", bytes(4 * NOTES * BASE))
        self._costs = Ranks(ROWS + 1, higher if run.maximize else lower)
        self._violations = Ranks(ROWS + 1, lower)
        self._over = array("h", bytes(2 * ROWS + 2))  # the share of a row's trials that broke a limit
        self.limited = False  # some trial has

    def put(self, slot: int, point: "Point") -> None:
        size = self._run.size
        for i in range(size):
            self.points[slot * size + i] = point[i] >> 12

    def get(self, slot: int, point: "Point") -> None:
        size = self._run.size
        for i in range(size):
            x = self.points[slot * size + i]
            point[i] = (x << 12) + (x >> 4)

    def copy(self, slot: int, source: int) -> None:
        size, points = self._run.size, self.points
        for i in range(size):
            points[slot * size + i] = points[source * size + i]

    def add(self, cost: "Cost") -> None:
        """Make a row of the first free slot. If the table is full, its NEAREST and GAP must be known."""
        notes = self.notes
        violation: float | None = 0
        if isinstance(cost, tuple):
            if cost[0] > 0:
                violation, self.limited = cost[0], True
            cost = cost[1]
        elif cost is None:
            violation = None
        self._costs.add(cost)
        self._violations.add(violation)
        self._over[self.rows] = 0 if violation == 0 else 4096
        notes[self.rows * NOTES + TRIALS] = 1
        self.rows += 1
        if self.rows > ROWS:
            self._merge()
        for row in range(self.rows):
            share = self._costs.share(row)
            share -= ((share * (4096 - share)) >> 12) * _BEND >> 12
            notes[row * NOTES + TARGET] = ZERO + (share - _UNKNOWN) * 7 // 2
            excess = (
                self.limited
                and self._over[row] * (_STEP + (self._violations.share(row) * _SLOPE >> 12)) >> 12
            )
            notes[row * NOTES + LIMIT + TARGET] = ZERO - _INSIDE + excess

    def _standing(self, row: int) -> int:
        return (self._violations if self._over[row] == 4096 else self._costs).share(row)

    def _closest(self) -> int:
        """The row that is least worth keeping apart from its nearest."""
        notes = self.notes
        chosen, least = 0, 0x3FFFFFFF
        for row in range(1, self.rows):
            note = row * NOTES
            share = min(self._standing(row), self._standing(notes[note + NEAREST]))
            worth = log2(notes[note + GAP] + 1) - (share * _SPARE >> 10)
            if worth < least:
                chosen, least = row, worth
        return chosen

    def _merge(self) -> None:
        notes, points, run = self.notes, self.points, self._run
        gone = self._closest()
        kept = notes[gone * NOTES + NEAREST]
        if notes[gone * NOTES + TRIALS] > notes[kept * NOTES + TRIALS]:
            gone, kept = kept, gone
        light, heavy = notes[gone * NOTES + TRIALS], notes[kept * NOTES + TRIALS]
        both = light + heavy
        for i in range(run.size):
            if not run.unordered >> i & 1:
                at = kept * run.size + i
                points[at] = (points[gone * run.size + i] * light + points[at] * heavy + (both >> 1)) // both
        self._over[kept] = (self._over[gone] * light + self._over[kept] * heavy) // both
        notes[kept * NOTES + TRIALS] = both = min(both, _MOST_TRIALS)
        self._costs.merge(gone, kept, both)
        self._violations.merge(gone, kept, both)
        self.rows = ROWS
        self.copy(gone, ROWS)
        notes[gone * NOTES + TRIALS] = notes[ROWS * NOTES + TRIALS]
        self._over[gone] = self._over[ROWS]
