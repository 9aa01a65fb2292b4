"""The core array of a run, which every kernel takes. Only kernels read or write it.

Viper folds only the constants of its own file, so each kernel file repeats those that it uses, with a leading
underscore. A test holds them to these. A board does not load this file.
"""

from .seeding import new_core as new_core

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


def generator_state(core: "Core") -> "list[int]":
    return list(core[STATE:NORMALS_LEFT])
