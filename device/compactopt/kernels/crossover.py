"""Crossovers that pick variables anywhere in a point, not in one cyclic run."""

from . import const, micropython, ptr32
from .generator import generate

_ZERO = const(0x20000000)
_SIZE = const(0)
_COUNT = const(2)
_FIRST = const(1)
_SCRATCH = const(24)


@micropython.viper
def binomial(core: ptr32, rate: int) -> int:
    """How many variables binomial crossover takes: one, and each other with probability rate / 4096."""
    count = 1
    for _ in range(core[_SIZE] - 1):
        if int(generate(core, core, _SCRATCH, _SCRATCH + 1)) >> 16 < rate:
            count += 1
    return count


@micropython.viper
def copy_some(core: ptr32, target: ptr32, source: ptr32, count: int) -> object:
    """Copy `count` variables, every subset equally likely (selection sampling, so no shuffle is stored)."""
    for i in range(core[_SIZE]):
        if int(generate(core, core, _SCRATCH, _SCRATCH + 1)) % (core[_SIZE] - i) < count:
            target[i] = source[i]
            count -= 1


@micropython.viper
def hold_some(core: ptr32, point: ptr32, step: ptr32, parent: ptr32, count: int) -> object:
    """Like `copy_some`, before a move: the copied variables also lose their step."""
    for i in range(core[_SIZE]):
        if int(generate(core, core, _SCRATCH, _SCRATCH + 1)) % (core[_SIZE] - i) < count:
            point[i] = parent[i]
            step[i] = _ZERO
            count -= 1


def other_window(core: ptr32) -> None:
    """Make the variables outside the window the window."""
    core[_FIRST] = (core[_FIRST] + core[_COUNT]) % core[_SIZE]
    core[_COUNT] = core[_SIZE] - core[_COUNT]
