"""Roots and logarithms in fixed point. Qn means n binary places."""

from . import micropython


@micropython.viper
def root(x: int) -> int:
    result = 0
    bit = 16384
    while bit:
        if (result + bit) * (result + bit) <= x:
            result += bit
        bit >>= 1
    return result


@micropython.viper
def log2(x: int) -> int:
    """In Q10, to 0.003, for x > 0."""
    whole = 10
    while x >> 11:
        x >>= 1
        whole += 1
    while x < 1024:
        x <<= 1
        whole -= 1
    x -= 1024
    return (whole << 10) + x + ((x * (1024 - x) * (433 - ((x * 163) >> 10))) >> 20)
