"""Variables with levels[i] <= 4096 values, in cells 0xFFFFFFF // levels[i] + 1 wide; 0 is continuous."""

from . import const, micropython, ptr32
from .generator import generate

_TOP = const(0xFFFFFFF)
_SIZE = const(0)
_SCRATCH = const(24)
_FEW = const(8)  # so few values may be unordered choices


@micropython.viper
def cell_number(core: ptr32, point: ptr32, levels: ptr32, exact: int) -> int:
    """The point's place among all points if `exact`, else a 24-bit hash of it."""
    number = 0
    for i in range(core[_SIZE]):
        cell = point[i] // (_TOP // levels[i] + 1) if levels[i] else point[i] >> 4
        if exact:
            number = number * levels[i] + cell
        else:
            number ^= cell
            for _ in range(3):
                number = ((number & 4095) * 60493 + (number >> 12) * 28411 + 12345) & 0xFFFFFF
                number ^= number >> 11
    return number


@micropython.viper
def place(core: ptr32, point: ptr32, levels: ptr32, number: int) -> object:
    """The inverse of an exact `cell_number`."""
    i = core[_SIZE]
    while i:
        i -= 1
        width = _TOP // levels[i] + 1
        point[i] = (number % levels[i]) * width + (width >> 1)
        number //= levels[i]


@micropython.viper
def mark(seen: ptr32, number: int) -> int:
    """Set one of 4096 bits, kept 16 to a word. Returns 1 if it was clear."""
    bit = 1 << (number & 15)
    word = (number >> 4) & 255
    if seen[word] & bit:
        return 0
    seen[word] = seen[word] | bit
    return 1


@micropython.viper
def nudge(core: ptr32, point: ptr32, levels: ptr32) -> object:
    """Move one discrete variable: to the next cell, or to any other if it has few, and one time in four."""
    u = int(generate(core, core, _SCRATCH, _SCRATCH + 2))
    count = 0
    for i in range(core[_SIZE]):
        if levels[i]:
            count += 1
    skip = core[_SCRATCH] % count
    i = -1
    while skip >= 0:
        i += 1
        if levels[i]:
            skip -= 1
    count = levels[i]
    width = _TOP // count + 1
    cell = point[i] // width
    if count <= _FEW or u & 6 == 0:
        cell = (cell + 1 + (u >> 3) % (count - 1)) % count
    elif cell == 0 or (u & 1 == 1 and cell < count - 1):
        cell += 1
    else:
        cell -= 1
    point[i] = cell * width + (width >> 1)


@micropython.viper
def vote(core: ptr32, table: ptr32, weights: ptr32, rows: int, levels: ptr32, point: ptr32) -> object:
    """Give each variable with few values the one that has most weight in the table: choices have no mean."""
    size = core[_SIZE]
    for i in range(size):
        if levels[i] > 0 and levels[i] <= _FEW:
            width = _TOP // levels[i] + 1
            most = 0
            for cell in range(levels[i]):
                votes = 0
                for row in range(rows):
                    if table[row * size + i] // width == cell:
                        votes += weights[row]
                if votes > most:
                    most = votes
                    point[i] = cell * width + (width >> 1)
