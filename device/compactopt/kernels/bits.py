"""The binary model: the top `lengths[i]` bits of each coordinate, with one probability a bit.

A probability is a count out of 2 * Np, so that it can start at exactly a half.
"""

from . import const, micropython, ptr32
from .generator import generate

_SIZE = const(0)
_SCRATCH = const(24)


@micropython.viper
def sample_bits(core: ptr32, ones: ptr32, lengths: ptr32, point: ptr32, population: int) -> object:
    at = 0
    for i in range(core[_SIZE]):
        length = lengths[i]
        x = 0
        for bit in range(length):
            if int(generate(core, core, _SCRATCH, _SCRATCH + 1)) % (population + population) < ones[at]:
                x |= 1 << (27 - bit)
            at += 1
        while length < 28:  # repeat the code downward, so that all ones is the upper bound
            x |= x >> length
            length += length
        point[i] = x


@micropython.viper
def update_bits(core: ptr32, ones: ptr32, lengths: ptr32, winner: ptr32, loser: ptr32, limit: int) -> object:
    at = 0
    for i in range(core[_SIZE]):
        for bit in range(lengths[i]):
            count = ones[at] + 2 * (((winner[i] >> (27 - bit)) & 1) - ((loser[i] >> (27 - bit)) & 1))
            ones[at] = 0 if count < 0 else (limit if count > limit else count)
            at += 1
