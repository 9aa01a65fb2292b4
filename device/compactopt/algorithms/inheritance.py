"""The two ways to inherit that Iacca and Caraffini leave as future work."""

from ..kernels.crossover import binomial, copy_some
from ..kernels.generator import pick_window

if False:  # for type checkers
    from typing import Any


def inherit_binomial(core: "Any", point: "Any", best: "Any", alpha: int) -> None:
    copy_some(core, point, best, binomial(core, alpha))


def inherit_shuffled(core: "Any", point: "Any", best: "Any", alpha: int) -> None:
    """As many variables as the exponential crossover takes, from anywhere."""
    pick_window(core, alpha)
    copy_some(core, point, best, core[2])


CROSSOVERS = {"bin": inherit_binomial, "shuffled-exp": inherit_shuffled}
