"""One scale a variable, in [1, 2^24). Vectors are those of refining.py."""

from . import const, micropython, ptr32

_ZERO = const(0x20000000)
_SIZE = const(0)


@micropython.viper
def apply_scales(core: ptr32, scales: ptr32, vector: ptr32, step: ptr32) -> object:
    """step = scales * vector / 4."""
    for i in range(core[_SIZE]):
        z = vector[i] - _ZERO
        step[i] = _ZERO + (scales[i] >> 14) * z + (((scales[i] & 16383) * z) >> 14)


@micropython.viper
def rescale(core: ptr32, scales: ptr32, vector: ptr32, rate: int) -> int:
    """scale *= 1 + (z^2 - 1) * rate / 2^18, |rate| < 2^13. Returns the octaves taken out of all of them."""
    largest = 0
    for i in range(core[_SIZE]):
        z = (vector[i] - _ZERO) >> 4
        z = ((((z * z) >> 6) - 1024) * rate + 8192) >> 14
        x = scales[i]
        x += (x >> 14) * z + (((x & 16383) * z + 8192) >> 14)
        scales[i] = x if x > 64 else 64
        largest |= x
    octaves = 1 if largest >> 24 else (0 if largest >> 22 else -1)
    if octaves:
        for i in range(core[_SIZE]):
            scales[i] = (scales[i] << 1) >> (octaves + 1)
    return octaves
