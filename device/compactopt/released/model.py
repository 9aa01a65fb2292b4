"""Chooses each trial, and the answer, by what the fitted process foretells."""

from array import array

from ..kernels import const
from ..kernels.candidates import ANYWHERE, NEARBY, vary
from ..kernels.generator import generate
from ..kernels.process import GAP, LIMIT, MEAN, MIDDLE, NOTES, SPREAD, energy, root, smooth
from .fit import Fit
from .table import BASE, BATCH, CENTRE, ROWS, Table

if False:  # for type checkers
    from ..hints import Cost, Hooked, Point, Steps

_DARING = const(730)  # deviations that a candidate is given credit for, in 1/256
_BATCHES = const(9)
_FAR = const(14)  # of the candidates
_FAR_GAIN = const(1600)  # in 1/4096
_NEAR_GAIN = const(2000)  # the most; the least is a sixteenth of it
_ALONG = const(77)  # in 256 of the others go toward a row, or away from it
_ALONG_GAIN = const(4096)
_LONGEST = const(65535)
_OPENING = const(14000)  # half the width of the box for the first trials, in 1/65536
_SURVEY = const(20400)  # and for those that survey it, to find a second basin
_SURVEY_SHARE = const(37)  # of the budget, in 1/256
_SURVEY_FROM = const(100)
_STUCK = const(8)
_OPENERS = const(10)
_FINE = const(16)
_RISK = const(1600)  # the second mean above which the fine is due, in Q14
_LAST_RISK = const(600)  # the same for the answer


class Model:
    def __init__(self, run: "Hooked", noisy: bool) -> None:
        self._run, self._noisy = run, noisy
        self._table = table = Table(run)
        self._fit = Fit(run, table)
        self._dice = array("i", [0] * (run.size + 1))
        self._axes = run.point(0, 5)  # see vary
        for i in range(run.size):
            if run.levels and run.levels[i]:
                self._axes[5 * i + 3] = 0xFFFFFFF // run.levels[i] + 1
                self._axes[5 * i + 4] = run.unordered >> i & 1
        self._answer = run.point()
        self._taken = self._best = 0
        self.until = 1000000000  # the number of trials at which another method takes over

    def watch(self, inner: "Steps") -> "Steps":
        """Learn from every trial as it was measured, whichever part chose it."""
        cost = None
        while True:
            inner.send(cost)
            cost = yield
            if self._run.evaluations <= self.until:
                self.take(cost, self._run.trial)

    def take(self, cost: "Cost", point: "Point") -> None:
        table, fit = self._table, self._fit
        table.put(table.rows, point)
        if table.rows == ROWS:
            fit.foretell(ROWS, ROWS + 1)
        table.add(cost)
        table.copy(CENTRE, self._best)
        fit.improve()
        smooth(fit.factor, table.notes, fit.noise, table.rows, 0)
        if table.limited:
            smooth(fit.factor, table.notes, fit.noise, table.rows, LIMIT)
        self._best = 0
        for row in range(table.rows):
            if self._score(row, 0) < self._score(self._best, 0):
                self._best = row
        self._taken += 1

    def steps(self) -> "Steps":
        run, table = self._run, self._table
        survey = (
            min(run.budget, 200) * _SURVEY_SHARE >> 8 if run.budget >= _SURVEY_FROM and not run.start else 0
        )
        run.load_start()
        yield
        table.put(BASE, run.trial)
        while self._taken < 2 + (run.size * _OPENERS >> 4):
            self._frame(BASE, run.radius << 4 or _OPENING, _OPENING)
            self._draw(ROWS, 4096, ANYWHERE)
            table.get(ROWS, run.trial)
            yield
        while self._taken < survey:
            self._survey()
            yield
        failures = 0  # in a row
        while True:
            if failures < _STUCK or failures & 1:
                self._seek(_DARING)
            else:  # failures point nowhere, so leave them by chance
                self._frame(BASE, 65535, 65535)
                self._draw(BASE, 4096, ANYWHERE)
            table.get(BASE, run.trial)
            failures = failures + 1 if (yield) is None else 0

    def conclude(self) -> None:
        """Make the point with the lowest mean the run's answer."""
        if self._run.evaluations <= self.until and self._taken:
            self._seek(0)
            self._table.get(BASE, self._answer)
            self._run.answer = self._answer

    def is_limited(self) -> bool:
        return self._table.limited

    def _frame(self, slot: int, near: int, far: int, leashed: bool = True) -> None:
        """Keep candidates within `near` of a slot in variables that have a start, and `far` in the others."""
        run, axes = self._run, self._axes
        size = run.size
        for i in range(size):
            x = self._table.points[slot * size + i]
            reach = near if run.start and run.start[i] >= 0 else far
            reach = 65535 if axes[5 * i + 4] else max(reach, axes[5 * i + 3] >> 12)
            axes[5 * i] = max(0, x - reach)
            axes[5 * i + 1] = min(65535, x + reach)
            if leashed and run.move_limit and run.move_limit.reach[i]:
                axes[5 * i], axes[5 * i + 1] = run.move_limit.low[i] >> 12, run.move_limit.high[i] >> 12
            axes[5 * i + 2] = min(_LONGEST, 0x400000 // self._fit.metric[i * size + i])

    def _draw(self, slot: int, gain: int, row: int) -> None:
        run = self._run
        generate(run.core, self._dice, 0, run.size + 1)
        vary(self._table.points, self._dice, self._axes, run.size, slot, BASE, gain, row)

    def _survey(self) -> None:
        """Try the candidate that is farthest from every row."""
        table = self._table
        self._frame(BASE, _SURVEY, _SURVEY)
        for slot in range(ROWS, ROWS + BATCH):
            self._draw(slot, 4096, ANYWHERE)
        self._fit.foretell(ROWS, ROWS + BATCH)
        farthest = ROWS
        for slot in range(ROWS, ROWS + BATCH):
            if table.notes[slot * NOTES + GAP] > table.notes[farthest * NOTES + GAP]:
                farthest = slot
        table.get(farthest, self._run.trial)

    def _score(self, slot: int, credit: int) -> int:
        """A slot's mean, less `credit` / 256 times its spread, plus a fine if it may break a limit."""
        notes, note = self._table.notes, slot * NOTES
        score = notes[note + MEAN] - (credit * notes[note + SPREAD] >> 8)
        if self._table.limited:
            excess = notes[note + LIMIT + MEAN] - MIDDLE - (_RISK if credit else _LAST_RISK)
            score += _FINE * max(0, excess)
        return score

    def _seek(self, daring: int) -> None:
        """From the best row, move the base to each candidate that has a lower score."""
        run, table = self._run, self._table
        notes = table.notes
        credit = daring * root(energy(notes, table.rows, 0) // table.rows) >> 8
        table.copy(BASE, self._best)
        self._frame(BASE, run.radius * min(16 + 4 * self._taken, 20000), 65535, daring > 0)
        lowest = 0x3FFFFFFF
        for batch in range(_BATCHES):
            for k in range(BATCH):
                die = generate(run.core, self._dice, 0, 1)
                octaves = die >> 8 & 3
                if batch + k == 0:
                    self._draw(ROWS, 0, BASE)
                elif batch * BATCH + k <= _FAR and daring:
                    self._draw(ROWS + k, _FAR_GAIN, ANYWHERE)
                elif die & 255 < _ALONG:
                    gain = _ALONG_GAIN * (256 + (die >> 10 & 255)) >> (9 + octaves)
                    self._draw(ROWS + k, gain if die >> 27 else -gain, (die >> 18) % table.rows)
                else:
                    self._draw(ROWS + k, _NEAR_GAIN * (256 + (die >> 10 & 255)) >> (9 + octaves), NEARBY)
            self._fit.foretell(ROWS, ROWS + BATCH)
            for slot in range(ROWS, ROWS + BATCH):
                score = self._score(slot, credit)
                if score < lowest and (self._noisy or notes[slot * NOTES + GAP]):  # an exact cost is known
                    lowest = score
                    table.copy(BASE, slot)
