"""The functions that a study can run on."""

import random
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..text.errors import CompactoptError, require, suggestion
from ..tuning.user_code import Loader, Reference
from . import classic

NUMBERED = {"cec2014": 30, "bbob": 24, "cec2005": 25}
CEC_DIMENSIONS = (10, 20, 30, 50, 100)


@dataclass(frozen=True)
class Problem:
    bounds: list[tuple[float, float]]
    error: Callable[[Sequence[float]], float]  # the cost, less the optimum where that is known


def functions_of(suite: str) -> list[str]:
    if suite in NUMBERED:
        return [str(number) for number in range(1, NUMBERED[suite] + 1)]
    if suite in classic.SUITES:
        return list(classic.SUITES[suite])
    raise CompactoptError(f"unknown suite {suite!r}; {suggestion(suite, [*NUMBERED, *classic.SUITES])}")


def pin_user_function(text: str) -> str:
    """Add a checksum of its file, so that stored runs of an older version are not taken for this one's."""
    return f"{text}@{zlib.crc32(Reference.parse(text, Path()).path.read_bytes()):08x}"


def make_problem(suite: str, function: str, dimension: int, seed: int) -> Problem:
    """The seed picks BBOB's instance and f0's noise. The suite "user:LOW:HIGH" takes a pinned function."""
    if suite == "f0":
        noise = random.Random(f"f0 {seed}").random
        return Problem([(0, 1)] * dimension, lambda x: noise())
    if suite.startswith("user:"):
        low, high = map(float, suite.split(":")[1:])
        reference = Reference.parse(function.rpartition("@")[0], Path())
        return Problem([(low, high)] * dimension, Loader().function(reference))
    if function not in functions_of(suite):
        raise CompactoptError(
            f"{suite} has no function {function!r}; {suggestion(function, functions_of(suite))}"
        )
    if suite == "cec2014":
        if dimension not in CEC_DIMENSIONS:
            raise CompactoptError(f"cec2014 is defined for dimensions {CEC_DIMENSIONS}, not {dimension}")
        batch = require("minionpy").CEC2014Functions(int(function), dimension)
        optimum = 100 * int(function)
        return Problem([(-100, 100)] * dimension, lambda x: batch([x])[0] - optimum)
    if suite == "cec2005":
        return _cec2005(int(function), dimension, seed)
    if suite == "bbob":
        if dimension < 2:
            raise CompactoptError("bbob needs a dimension of at least 2")
        instance = require("ioh").get_problem(int(function), seed, dimension)
        lowest = instance.optimum.y
        return Problem([(-5, 5)] * dimension, lambda x: instance(x) - lowest)
    entry = classic.SUITES[suite][function]
    if entry.only_2d and dimension != 2:
        raise CompactoptError(f"{function} is defined for dimension 2, not {dimension}")
    return Problem([(-entry.reach, entry.reach)] * dimension, lambda x: float(entry.function(np.array(x))))


def _cec2005(number: int, dimension: int, seed: int) -> Problem:
    if dimension not in (2, 10, 30, 50):
        raise CompactoptError(f"cec2005 is defined for dimensions 2, 10, 30 and 50, not {dimension}")
    random.seed(seed)  # the library's noisy functions draw from the global generator
    problem = getattr(require("optproblems.cec2005"), f"F{number}")(dimension)
    # Two have no bounds, and an optimum outside the range that the suite starts them in.
    bounds = {7: (-600, 600), 25: (-5, 5)}.get(number) or (problem.min_bounds[0], problem.max_bounds[0])
    return Problem([bounds] * dimension, lambda x: problem.objective_function(list(x)) - problem.bias)
