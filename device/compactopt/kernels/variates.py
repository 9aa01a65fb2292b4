"""What is made of the generator's words: normal deviates, and windows of variables."""

from . import const, micropython, ptr16, ptr32
from .generator import generate
from .normal_table import NORMAL

_TOP = const(0xFFFFFFF)
_SIZE = const(0)
_FIRST = const(1)
_COUNT = const(2)
_NORMALS = const(8)
_SCRATCH = const(24)


@micropython.viper
def refill_normals(core: ptr32) -> int:
    """Make 16 normal deviates, each stored as 2 * |z| * 4096 + sign with |z| < 4.91. Returns 16."""
    generate(core, core, _NORMALS, _SCRATCH)
    table = ptr16(NORMAL)
    word = 0  # so that `at` is the fourth local
    at = _NORMALS
    while at < _SCRATCH:
        word = core[at]
        tail = (word >> 1) | 128  # the two-sided tail probability, in 27 bits
        knot = 15
        while not tail >> 26:
            tail <<= 1
            knot += 8
        knot -= tail >> 23
        far = table[knot + 1]
        core[at] = ((far - (((far - table[knot]) * ((tail >> 11) & 4095)) >> 12)) << 1) | (word & 1)
        at += 1
    return 16


@micropython.viper
def pick_windows(core: ptr32, alpha: int, out: ptr32, at: int, end: int) -> object:
    """Fill out[at:end] with pairs of first and count.

    It is exponential crossover without its loop: 1 + floor(-log2(u) * size * alpha) variables, alpha <= 4096.
    """
    generate(core, out, at, end)
    size = core[_SIZE]
    while at < end:
        u = (out[at + 1] >> 13) | 1
        minus_log = 1024
        while u < 16384:
            u <<= 1
            minus_log += 1024
        f = (u >> 4) & 1023  # log2(1 + f) is this cubic, to 0.002
        minus_log -= f + ((f * (1024 - f) * (433 - ((f * 163) >> 10))) >> 20)
        count = 1 + ((((minus_log * alpha) >> 10) * size) >> 12)
        out[at] = out[at] % size
        out[at + 1] = count if count < size else size
        at += 2


def pick_window(core: ptr32, alpha: int, most: int = _TOP) -> int:
    """Make a new window of at most so many variables the current one, and return how many it has."""
    pick_windows(core, alpha, core, _FIRST, _COUNT + 1)
    if core[_COUNT] > most:
        core[_COUNT] = most
    return core[_COUNT]


def whole_window(core: ptr32) -> None:
    core[_FIRST] = 0
    core[_COUNT] = core[_SIZE]


@micropython.viper
def copy_window(core: ptr32, target: ptr32, source: ptr32) -> object:
    i = core[_FIRST]
    left = core[_COUNT]
    while left:
        target[i] = source[i]
        left -= 1
        i += 1
        if i == core[_SIZE]:
            i = 0
