"""cBFO's own moves. Formats are those of gaussian.py and steps.py."""

from . import const, micropython, ptr32
from .generator import generate

_ZERO = const(0x20000000)
_SIZE = const(0)
_SCRATCH = const(24)


@micropython.viper
def tumble(core: ptr32, step: ptr32, length: int) -> object:
    """A step in a random direction. `length` is in quarter coordinates, at most 2^25."""
    size = core[_SIZE]
    generate(core, step, 0, size)
    square = 0
    for i in range(size):
        part = ((step[i] >> 20) << 1) - 255
        square += part * part  # 10,000 variables stay under 2^30
    norm = 0
    bit = 16384
    while bit:
        if (norm + bit) * (norm + bit) <= square:
            norm += bit
        bit >>= 1
    for i in range(size):
        step[i] = _ZERO + (((step[i] >> 20) << 1) - 255) * (length // norm)


@micropython.viper
def read_mean(core: ptr32, model: ptr32, point: ptr32) -> object:
    for i in range(core[_SIZE]):
        point[i] = model[i + i]


@micropython.viper
def disperse(core: ptr32, model: ptr32) -> object:
    """Add U(-0.1, 0.1) to each mean and U(0, 0.1) to each variance, on [-1, 1]."""
    for i in range(core[_SIZE]):
        extra = int(generate(core, core, _SCRATCH, _SCRATCH + 2)) // 160  # with e = 27, 1 is 2^24
        mean = model[i + i] + core[_SCRATCH] // 10 - 13421772
        if mean >> 28 == 0:
            model[i + i] = mean
        m = model[i + i + 1] >> 5
        e = model[i + i + 1] & 31
        if e < 27:
            m = m >> (27 - e) >> (27 - e)
            e = 27
        m += (extra >> (e - 27) >> (e - 27)) + 1
        if m >> 25:
            m >>= 2
            e += 1
        while m < 0x800000:
            m <<= 2
            e -= 1
        if e < 32:
            model[i + i + 1] = (m << 5) | e
