"""The core array of a run, which every kernel takes. Only kernels read or write it.

Viper folds only the constants of its own file, so each kernel file repeats those that it uses, with a leading
underscore. A test holds them to these.
"""

from array import array

from .generator import generate

if False:  # for type checkers
    from ..hints import Core

SIZE = 0  # the number of variables
FIRST = 1  # the window is the cyclic run of variables to work on
COUNT = 2
STATE = 3  # four words of the generator
NORMALS_LEFT = 7
NORMALS = 8  # sixteen normal deviates
SCRATCH = 24  # two words
WINDOWS = 26  # cDE-light alone adds these: sixteen pairs of first and count
WINDOWS_END = 58


def new_core(size: int, seed: int) -> "Core":
    core = array("i", [0] * WINDOWS)
    core[SIZE] = core[COUNT] = size
    for word in range(3):
        core[STATE + word] = (seed >> (28 * word)) & 0xFFFFFFF
    for _ in range(4):  # neighbouring seeds must part ways before the first draw
        generate(core, core, NORMALS, SCRATCH)
    return core


def generator_state(core: "Core") -> "list[int]":
    return list(core[STATE:NORMALS_LEFT])
