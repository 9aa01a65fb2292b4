"""The entries of a "T" command that are no plain trial."""

from array import array

from ..search import events

if False:  # for type checkers
    from ..search import Search

REFUSED = 8
FREE = 16  # and it spent no budget
KNOWN = 32  # an earlier measurement; its point follows
BUDGET = 64  # the cost's key is a new budget
VISITED = 128  # a withdrawn failure; its point follows


def take(search: "Search", flags: int, cost: "tuple[int, int] | None", following: bytes) -> int:
    """Returns how many of the following bytes belong to the entry."""
    if flags & KNOWN:
        events.learn(search, array("i", following), cost)
        return len(following)
    if flags & VISITED:
        events.visit(search, array("i", following))
        return len(following)
    if cost and flags & BUDGET:
        events.extend(search, cost[1] - search.budget + search.refused)
    else:
        search.ask_raw()
        events.refuse(search, bool(flags & FREE))
        search.tell(None)
    return 0
