"""A square matrix of up to 16 rows that shapes steps. Vectors are those of refining.py.

Entries are signed plus 2^29, and the largest is kept in [2^22, 2^24).
"""

from . import const, micropython, ptr32

_ZERO = const(0x20000000)
_SIZE = const(0)


@micropython.viper
def transform(core: ptr32, matrix: ptr32, vector: ptr32, step: ptr32) -> object:
    """step = matrix * vector / 4."""
    size = core[_SIZE]
    at = 0
    for i in range(size):
        total = _ZERO
        j = 0
        while j < size:
            entry = matrix[at] - _ZERO
            z = vector[j] - _ZERO
            total += (entry >> 14) * z + (((entry & 16383) * z) >> 14)
            at += 1
            j += 1
        step[i] = total


@micropython.viper
def stretch(core: ptr32, matrix: ptr32, vector: ptr32, step: ptr32, rate: int) -> int:
    """matrix *= I + k * vector * vector', given the vector's step; k is about rate / 2^16, |rate| < 2^14.

    Returns by how many octaves the matrix was then scaled down to keep its range.
    """
    size = core[_SIZE]
    square = 0
    for j in range(size):
        z = (vector[j] - _ZERO) >> 4
        square += z * z
    # |k| * |vector|^2 stays under a half, so no direction collapses or explodes.
    damping = 1024 + (((square >> 10) * (rate if rate > 0 else 0 - rate)) >> 11)
    largest = 0
    for j in range(size):
        z = ((vector[j] - _ZERO) * rate) // damping >> 2
        at = j
        for i in range(size):
            entry = step[i] - _ZERO
            entry = matrix[at] - _ZERO + (entry >> 14) * z + (((entry & 16383) * z + 8192) >> 14)
            matrix[at] = _ZERO + entry
            largest |= entry if entry > 0 else 0 - entry
            at += size
    octaves = 2 if largest >> 25 else (1 if largest >> 24 else (0 if largest >> 22 else -1))
    if octaves:
        for at in range(size * size):
            matrix[at] = _ZERO + (((matrix[at] - _ZERO) << 1) >> (octaves + 1))
    return octaves
