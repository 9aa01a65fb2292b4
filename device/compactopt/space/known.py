"""Earlier measurements: which of them fit a space, and which is the best."""

from array import array

from ..run.outcome import read_outcome
from ..state.ranking import PAIR_ORDERS
from .described import Space

if False:  # for type checkers
    from typing import Any

    from ..hints import Bounds, Pair, Point, Values

MOST_ROWS = 10000


def encode(space: Space, x: "Values") -> "Point":
    """Raises a ValueError that says why, if the values do not lie in the space."""
    x = x.tolist() if hasattr(x, "tolist") else x
    if not isinstance(x, dict if space.named else (list, tuple)):
        raise ValueError("its values must be a %s, not %r" % ("dict" if space.named else "list", x))
    if not space.named and len(x) != len(space.layout):
        raise ValueError("it has %d values, not %d" % (len(x), len(space.layout)))
    point = array("i")
    for name, kinds, _, length in space.layout:
        if space.named and name not in x:
            if any(kind.levels != 1 for kind in kinds):
                raise ValueError("it has no %s" % name)
            continue
        values = x[name].tolist() if hasattr(x[name], "tolist") else x[name]
        if length and not (isinstance(values, (list, tuple)) and len(values) == length):
            raise ValueError("%s is not a list of %d" % (name, length))
        for i, value in enumerate(values if length else [values]):
            kind = kinds[i % len(kinds)]
            try:
                coordinate = kind.encode(value)
            except ValueError as error:
                raise ValueError("%s =%s" % (name, str(error)[len("start") :]))
            if kind.levels != 1:
                point.append(coordinate)
    return point


def space_knowing(
    bounds: "Bounds", x0: "Values", known: "Any", maximize: bool
) -> "tuple[Space, list[tuple[Point, Pair | None]]]":
    """The space, which starts from the best row or on a leash has it for its goal; and the rows that fit."""
    bounds = bounds.tolist() if hasattr(bounds, "tolist") else bounds
    space = Space(bounds, x0)
    rows, left_out = [], []
    best: tuple = (None, None, None)
    for number, row in enumerate(known):
        if number == MOST_ROWS:
            raise ValueError("known has more than the limit of %d rows" % MOST_ROWS)
        if not isinstance(row, (list, tuple)) or len(row) != 2:
            raise ValueError("known must be a list of (x, cost), but it holds %r" % (row,))
        pair, fault = (None, None) if row[1] is None else read_outcome(row[1])
        try:
            if fault:
                raise ValueError("its cost is %r" % (row[1],))
            rows.append((encode(space, row[0]), pair))
        except ValueError as error:
            left_out.append("known[%d]: %s" % (number, error))
            continue
        if PAIR_ORDERS[bool(maximize)](pair, best[0]):
            best = pair, row[0], rows[-1][0]
    if best[0] and space.reach:
        space.goal = list(best[2])
    elif best[0]:
        space = Space(
            bounds, {name: best[1][name] for name in bounds if name in best[1]} if space.named else best[1]
        )
    space.left_out = left_out
    if left_out:
        _warn(
            "%d of the known rows do not fit, and are left out. %s" % (len(left_out), "; ".join(left_out[:5]))
        )
    return space, rows


def _warn(text: str) -> None:
    try:
        from warnings import warn
    except ImportError:  # a board
        print("warning:", text)
    else:
        warn(text)  # noqa: B028
