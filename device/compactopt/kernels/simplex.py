"""A table of points, one a row, and Nelder and Mead's move on it. The move works to 24 bits."""

from . import const, micropython, ptr32

_SIZE = const(0)


@micropython.viper
def put_row(core: ptr32, table: ptr32, row: int, point: ptr32) -> object:
    i = core[_SIZE]
    row *= i
    while i:
        i -= 1
        table[row + i] = point[i]


@micropython.viper
def reflect(core: ptr32, table: ptr32, row: int, point: ptr32, weight: int) -> int:
    """point = c + (c - table[row]) * weight / 16, where c is the centre of the other rows; |weight| <= 48.

    Returns how far the row is from c along its longest axis.
    """
    size = core[_SIZE]
    end = size * size + size
    reach = 0
    for i in range(size):
        worst = table[row * size + i] >> 4
        x = (size >> 1) - worst
        at = i
        while at < end:
            x += table[at] >> 4
            at += size
        x //= size
        worst = x - worst
        x += (worst * weight + 8) >> 4
        point[i] = 0 if x < 0 else (0xFFFFFFF if x >= 0xFFFFFF else x << 4)
        reach |= worst if worst > 0 else 0 - worst
    return reach << 4
