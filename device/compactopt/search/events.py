"""What can happen to a search beside ask and tell. Only a run that meets one of them loads this file."""

from ..state.settings import check

if False:  # for type checkers
    from ..hints import Cost, Point
    from . import Search


def extend(search: "Search", trials: int) -> None:
    """Add to the budget, and undo any winding up. The trial in hand stays: it may be on the rig already."""
    trials = check("trials", trials, (0, 0, 1000000000 - search.budget))
    if search.evaluations < search.end:
        search.ask_raw()
    search.budget += trials
    search.end = min(search.budget, search.most)
    if search.confirmation:
        search.confirmation.plan()


def refuse(search: "Search", free: bool) -> None:
    """Before the tell of a trial that never reached the rig. If it is `free`, it spends no budget."""
    if search.leash:
        search.leash.refused = True
    if free:
        search.refused += 1
        search.budget += 1
        search.end = min(search.end + 1, search.most)
        if search.confirmation:
            search.confirmation.plan()


def learn(search: "Search", point: "Point", cost: "Cost") -> None:
    """Give the model, if there is one, an earlier measurement."""
    if search.model:
        search.model.take(cost, point)


def visit(search: "Search", point: "Point") -> None:
    """For each withdrawn failure that may have reached the rig."""
    if search.leash and search.evaluations < search.end:
        search.ask_raw()
        search.leash.visit(point)
