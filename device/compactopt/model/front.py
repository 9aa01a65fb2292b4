"""The front of two goals: up to twelve tried points that, by the model's means, dominate the most area."""

from array import array

from ..kernels import const
from ..kernels.hypervolume import FARTHEST, contribution, improvement, least_step, next_step, remove_step
from ..kernels.scoring import distance
from .table import PREDICTED

if False:  # for type checkers
    from ..hints import Slices, Words
    from .table import Table

MOST_MEMBERS = const(12)
# How far beyond the front's end a goal with no `worst` counts: in 1/256 of the front's extent, and for a
# trial at least so many places, so that the front can grow.
_MARGIN = const(50)
_ROOM_TO_GROW = const(1000)
_LEAST_EXTENT = const(64)  # places
_STEEP = const(20)  # an end is dropped if it gains less than one part in so many of what it loses
_LEAST_WORTH = const(600)  # places: the least extent for that, as one may be only noise
_TIE = const(400)  # in 1/256 of a goal's noise: steps so near to its best are as good in it,
_THIN = const(8)  # if they are all of the front, or at most one part in so many of its extent in that goal
_CLEAR = const(10)  # times the other goal's noise: the least that they must lose in that, to be dropped
_SLIGHT = const(1500)  # each member alone dominates at least one part in so many of the front's box


class Front:
    SCRATCH = ("places", "_stairs", "_few")

    def __init__(self, table: "Table", scores: "Words") -> None:
        self._table, self._scores = table, scores
        self.members = array("H", bytes(2 * MOST_MEMBERS * table.size))
        self.count = self.balanced = 0
        self.is_of_interest = False  # else the one member is only the nearest to beating each `worst`
        self.places = array("H", bytes(4 * PREDICTED))  # see kernels/hypervolume.py
        self.worst = array("H", bytes(4))  # places, or 0
        self.noise = array("H", bytes(4))  # each goal's deviation, in places
        self.ignored = -1  # a goal in which the next trial may be as bad as it likes, short of any `worst`
        self._stairs = array("H", bytes(6 * (PREDICTED + 2)))  # every slot that no other dominates
        self._few = array("H", self._stairs)  # and of those, the members
        self._steps = 0
        self._width = self._height = _LEAST_EXTENT
        self.end = 0  # the argument of `choose`
        self.choose = self._choose()

    # These two take many at once: a board finds room on the heap for each call, which may take 0.5 ms.
    def load(self, slot: int, member: int, count: int = 1) -> None:
        size, points, members = self._table.size, self._table.points, self.members
        for i in range(count * size):
            points[slot * size + i] = members[member * size + i]

    def score(self, first: int, end: int, toll: int = 0) -> int:
        """Fill in these slots' scores, and return the last. A gain counts from `toll` times the noise on.

        A distance from the front is in 1/4096 of its extent.
        """
        places, across, up = self.places, 0x100000 // self._width, 0x100000 // self._height
        first_toll, second_toll = toll * self.noise[0], toll * self.noise[1]
        for slot in range(first, end):
            x, y = places[2 * slot] + first_toll, places[2 * slot + 1] + second_toll
            self._scores[slot] = improvement(self._stairs, self._steps, x, y, across, up)
        return self._scores[end - 1]

    def _choose(self) -> "Slices":
        """From the slots before `end` that have a score of 0."""
        stairs, few = self._stairs, self._few
        places, worst = self.places, self.worst
        while True:
            for bounded in range(1, -1, -1):
                steps, below = 1, (bounded and worst[1]) or FARTHEST + 1
                while True:
                    if not steps & 7:
                        yield True
                    slot = next_step(places, self._scores, self.end, below)
                    if slot < 0 or (bounded and 0 < worst[0] <= places[2 * slot]):
                        break
                    stairs[3 * steps] = places[2 * slot]
                    stairs[3 * steps + 1] = below = places[2 * slot + 1]
                    stairs[3 * steps + 2] = slot
                    steps += 1
                self.is_of_interest = bool(bounded)
                if steps > 1:
                    break
            yield True
            self._steps = steps = self._without_steep_ends(steps + 1)
            for k in range(3 * steps):
                few[k] = stairs[k]
            self._set_corners(few, steps, 0, -1)
            self._set_corners(stairs, steps, _ROOM_TO_GROW, self.ignored)
            while self._steps > 2 and not self.is_of_interest:
                yield True
                self._steps = remove_step(stairs, self._steps, 1)
            while steps > 3:
                yield True
                step = self._spare_step(steps)
                if not step:
                    break
                steps = remove_step(few, steps, step)
            yield True
            self._keep_members(steps - 2)
            yield False

    def _without_steep_ends(self, steps: int) -> int:
        """Noise alone may have put them there. Returns the steps that are left."""
        steps = self._without_ties(self._without_ties(steps, 0), 1)
        self._measure(steps)
        while steps > 4 and not self.worst[1] and self._is_steep(3, 6, 0):
            steps = remove_step(self._stairs, steps, 1)
        while steps > 4 and not self.worst[0] and self._is_steep(3 * steps - 6, 3 * steps - 9, 1):
            steps = remove_step(self._stairs, steps, steps - 2)
        self._measure(steps)
        return steps

    def _without_ties(self, steps: int, goal: int) -> int:
        """A goal that is flat at its best, such as an overshoot of 0, would make a front of noise alone.

        So the steps that tie in it become one, if they span over half of the front in the other goal.
        """
        stairs, other = self._stairs, 1 - goal
        if steps < 4 or self.worst[other]:
            return steps
        at = end = 3 * steps - 6 if goal else 3
        far, way = 3 * steps - 3 - end, -3 if goal else 3
        while at != far and stairs[at + way + goal] - stairs[end + goal] < self.noise[goal] * _TIE >> 8:
            at += way
        gain, loss = stairs[at + goal] - stairs[end + goal], stairs[end + other] - stairs[at + other]
        is_thin = at == far or gain * _THIN <= stairs[far + goal] - stairs[end + goal]
        if is_thin and loss > max(_CLEAR * self.noise[other], stairs[at + other] - stairs[far + other]):
            for _ in range(abs(at - end) // 3):
                steps = remove_step(stairs, steps, steps - 2 if goal else 1)
        return steps

    def _measure(self, steps: int) -> None:
        stairs, last = self._stairs, 3 * steps - 6
        self._width = max(_LEAST_EXTENT, last and stairs[last] - stairs[3])
        self._height = max(_LEAST_EXTENT, last and stairs[4] - stairs[last + 1])

    def _is_steep(self, end: int, inner: int, goal: int) -> bool:
        stairs, other = self._stairs, 1 - goal
        width, height = max(_LEAST_WORTH, self._width), max(_LEAST_WORTH, self._height)
        gain = (stairs[inner + goal] - stairs[end + goal] << 10) // (height if goal else width)
        loss = (stairs[end + other] - stairs[inner + other] << 10) // (width if goal else height)
        return loss > 100 and gain * _STEEP < loss

    def _set_corners(self, stairs: "Words", steps: int, room: int, ignored: int) -> None:
        last, worst = 3 * steps - 3, self.worst
        stairs[0] = stairs[last + 1] = 0
        top = stairs[4] + max(room, self._height * _MARGIN >> 8, FARTHEST * (ignored == 1))
        right = stairs[last - 3] + max(room, self._width * _MARGIN >> 8, FARTHEST * (ignored == 0))
        stairs[1] = worst[1] or min(FARTHEST + 1, top)
        stairs[last] = worst[0] or min(FARTHEST + 1, right)

    def _spare_step(self, steps: int) -> int:
        """One that the members can do without, or 0."""
        few, table = self._few, self._table
        if not self.is_of_interest:
            return 1 + (self.score(few[5], few[5] + 1) < self.score(few[8], few[8] + 1))
        step = least_step(few, steps)
        if steps > MOST_MEMBERS + 2 or contribution(few, step) < self._width * self._height // _SLIGHT:
            return step
        for step in range(1, steps - 2):
            if not distance(table.points, table.size, few[3 * step + 2], few[3 * step + 5]):
                return step
        return 0

    def _keep_members(self, count: int) -> None:
        """The balanced one is the nearest to the best of both goals, with the front's extent as the unit."""
        few, table = self._few, self._table
        self.count = count
        size, least = table.size, 0x3FFFFFFF
        width, height = max(1, few[3 * count] - few[3]), max(1, few[4] - few[3 * count + 1])
        for member in range(count):
            at = 3 * member + 3
            for i in range(size):
                self.members[member * size + i] = table.points[few[at + 2] * size + i]
            first = (few[at] - few[3] << 10) // width
            second = (few[at + 1] - few[3 * count + 1] << 10) // height
            if first * first + second * second < least:
                least, self.balanced = first * first + second * second, member
