"""`max_move` in coordinates, worked out in integers so that a board and a laptop agree.

A variable's table is [reach, coordinate, reach, coordinate, ..., reach]: each later reach holds up to the
coordinate before it. Only a logarithmic scale needs more than the first.
"""

from ..state.settings import is_number
from .parameters import Choice, Real
from .position import as_a_board_has, exact, log2

if False:  # for type checkers
    from typing import Any

    from ..hints import Description, Value
    from .parameters import Whole


def reach_of(kind: "Real | Whole", spec: "Description", start: "Value | None", rules: int = 1) -> "list[int]":
    move: Any = spec["max_move"]
    if not is_number(move) or move <= 0:
        raise ValueError("max_move must be a number above 0, not %r" % (move,))
    if start is None:
        raise ValueError("max_move needs a start: the value that the rig has now")
    if isinstance(kind, Real):
        table = _of_real(kind, float(min(move, 1e37)))
    elif isinstance(kind, Choice) and rules > 1:
        table = _of_ladder(kind, move)
    else:
        table = [_of_steps(kind, move)]
    if table[0] <= 0:
        raise ValueError("max_move %r is too small: it must allow one step, and 1/10000 of the range" % move)
    return table


def _of_steps(kind: "Whole", move: float) -> int:
    if isinstance(kind, Choice):  # whole numbers on a logarithmic scale
        rungs: Any = kind.choices
        steps = int(move) // max(rungs[i] - rungs[i - 1] for i in range(1, len(rungs)))
    else:
        steps = kind.steps_in(move)
    if kind.levels:
        return min(steps, kind.levels) * (0xFFFFFFF // kind.levels + 1)
    return min(0xFFFFFFF, steps * 0xFFFFFFF // kind.count - 2)


def _of_ladder(kind: Choice, move: float) -> "list[int]":
    """Whole numbers on a logarithmic scale. Lower rungs lie closer, so a move spans more of them."""
    rungs: Any = kind.choices
    width, last = 0xFFFFFFF // kind.levels + 1, len(rungs) - 1
    reaches = []
    steps = last
    for i in range(last + 1):  # each holds for the rungs below it too
        while (
            steps and max(rungs[min(last, i + steps)] - rungs[i], rungs[i] - rungs[max(0, i - steps)]) > move
        ):
            steps -= 1
        reaches.append(steps)
    table = [steps * width]
    for i in range(last, -1, -1):
        if 4 * reaches[i] > 5 * (table[-1] // width):
            table += [i * width, reaches[i] * width]
    return table


def _of_real(kind: Real, move: float) -> "list[int]":
    low, high, step = map(exact, as_a_board_has(kind.low, kind.high, kind.logarithmic, move))
    if not kind.logarithmic:
        return [_with_margin(step, high - low)]
    span = log2(high) - log2(low)
    table: list[int] = []
    while len(table) < 48:
        table.append(_with_margin(log2(high + step) - log2(high), span))
        high = high * 2 // 3
        if high <= low:
            return table
        table.append(((log2(high) - log2(low)) << 28) // span)
    return table[:-1]


def _with_margin(part: int, whole: int) -> int:
    """A start's coordinate is rounded to 16 bits, and a board rounds every value to 24."""
    reach = min(1 << 29, (part << 28) // whole)
    return reach - (reach >> 10) - 4096 if reach > 26000 else 0
