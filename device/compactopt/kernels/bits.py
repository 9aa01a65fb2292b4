"""The binary model: the top `lengths[i]` bits of each coordinate, with one probability a bit.

A probability is a count out of 2 * Np, so that it can start at exactly a half.
"""

from . import const, micropython, ptr32
from .generator import generate

_SIZE = const(0)
DICE = const(120)


@micropython.viper
def sample_bits(
    ones: ptr32, dice: ptr32, core: ptr32, lengths: ptr32, point: ptr32, limit: int, bits: int
) -> object:
    """`dice` has room for DICE words, and `bits` is the sum of the lengths."""
    at = 0
    die = DICE
    for i in range(core[_SIZE]):
        length = lengths[i]
        x = 0
        end = at + length
        while at < end:
            if die == DICE:  # a call costs more than ten bits
                die = DICE - (bits - at) if bits - at < DICE else 0
                generate(core, dice, die, DICE)
            x += x
            if dice[die] % limit < ones[at]:
                x += 1
            die += 1
            at += 1
        x <<= 28 - length
        while length < 28:  # repeat the code downward, so that all ones is the upper bound
            x |= x >> length
            length += length
        point[i] = x


@micropython.viper
def update_bits(core: ptr32, ones: ptr32, lengths: ptr32, winner: ptr32, loser: ptr32, limit: int) -> object:
    at = 0
    for i in range(core[_SIZE]):
        end = at + lengths[i]
        won = winner[i]
        differ = won ^ loser[i]
        bit = 0x8000000
        while at < end:
            if differ & bit:
                count = ones[at] + (2 if won & bit else -2)
                ones[at] = 0 if count < 0 else (limit if count > limit else count)
            bit >>= 1
            at += 1
