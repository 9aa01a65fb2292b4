"""Random numbers: Doty-Humphrey's small fast counting generator, narrowed to 28-bit words."""

from . import const, micropython, ptr32

_TOP = const(0xFFFFFFF)
_STATE = const(3)


@micropython.viper
def generate(core: ptr32, out: ptr32, at: int, end: int) -> int:
    """Fill out[at:end] with uniform words in [0, 2^28), and return the last."""
    a = core[_STATE]
    b = core[_STATE + 1]
    c = core[_STATE + 2]
    counter = core[_STATE + 3]
    top = _TOP
    word = 0
    i = at
    while i < end:
        word = (a + b + counter) & top
        counter += 1
        a = b ^ (b >> 8)
        b = (c + ((c & 0x1FFFFFF) << 3)) & top
        c = ((((c & 511) << 19) | (c >> 9)) + word) & top
        out[i] = word
        i += 1
    i = _STATE
    core[i] = a
    core[i + 1] = b
    core[i + 2] = c
    core[i + 3] = counter & top
    return word


@micropython.viper
def copy(target: ptr32, source: ptr32, size: int) -> object:
    i = size
    while i:
        i -= 1
        target[i] = source[i]
