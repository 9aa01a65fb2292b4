"""Costs that can only be compared. Their ranks stand in for their values."""

from ..state.ranking import higher, lower
from .table import ROWS

if False:  # for type checkers
    from ..hints import Cost
    from .table import Table

_FIRST_GAP = 1 << 40


class Ordinal:
    def __init__(self, maximize: bool) -> None:
        self._better = higher if maximize else lower
        self._costs: list = []  # each that is told, from the best

    def set(self, table: "Table", row: int, cost: "Cost") -> None:
        """A new cost gets the rank between its neighbours', so that no other row changes."""
        costs, better = self._costs, self._better
        at = sum(better(other, cost) for other, _ in costs)
        if at < len(costs) and not better(cost, costs[at][0]):
            rank = costs[at][1]
        else:
            rank = self._rank_at(at)
            costs.insert(at, (cost, rank))
            del costs[4 * ROWS : -1]
        table.set(table.columns[0], row, rank)

    def _rank_at(self, at: int) -> int:
        costs = self._costs
        if at == len(costs):
            return costs[-1][1] + _FIRST_GAP if costs else 0
        if at:
            return (costs[at - 1][1] + costs[at][1]) // 2
        few = min(4, len(costs) - 1)  # a new best gains as much as the last few did
        return costs[0][1] - ((costs[few][1] - costs[0][1]) // few + 1 if few else _FIRST_GAP)
