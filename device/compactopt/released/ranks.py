"""Where each row of the table stands among all trials, by comparisons alone."""

from array import array

if False:  # for type checkers
    from ..hints import Order


class Ranks:
    """A row keeps one of its trials' values to rank by, and how far their mean rank lies from that."""

    def __init__(self, most: int, better: "Order") -> None:
        self._better = better
        self.values: list[float | None] = [None] * most
        self._trials = array("h", bytes(2 * most))
        self._ranks = array("h", self._trials)  # how many trials are no worse
        self._offsets = array("h", self._trials)
        self._rows = self._total = 0

    def add(self, value: "float | None") -> None:
        new = self._rows
        self.values[new] = value
        rank = self._trials[new] = self._offsets[new] = 0
        for row in range(new):
            if not self._better(value, self.values[row]):
                rank += self._trials[row]
        self._ranks[new] = rank
        self._rows += 1
        self._count(new, 1)

    def share(self, row: int) -> int:
        """Of all trials that beat this row's, in 1/4096."""
        share = ((2 * self._ranks[row] - self._trials[row]) << 11) // self._total
        return max(0, min(4096, share + self._offsets[row]))

    def merge(self, gone: int, kept: int, trials: int) -> None:
        """`kept` comes to stand for that many trials, and the last row takes the place of `gone`."""
        light, heavy = self._trials[gone], self._trials[kept]
        share = (self.share(gone) * light + self.share(kept) * heavy) // (light + heavy)
        self._count(gone, -light)
        self._count(kept, trials - heavy)
        self._offsets[kept] = 0
        self._offsets[kept] = share - self.share(kept)
        self._rows = last = self._rows - 1
        self.values[gone] = self.values[last]
        self._trials[gone] = self._trials[last]
        self._ranks[gone] = self._ranks[last]
        self._offsets[gone] = self._offsets[last]

    def _count(self, row: int, trials: int) -> None:
        values, ranks, better = self.values, self._ranks, self._better
        self._trials[row] += trials
        self._total += trials
        for other in range(self._rows):
            if not better(values[other], values[row]):
                ranks[other] += trials
