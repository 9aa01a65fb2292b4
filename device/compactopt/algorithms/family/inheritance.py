"""The two ways to inherit that Iacca and Caraffini leave as future work."""

from ...kernels.crossover import binomial, copy_some
from ...kernels.variates import pick_window

if False:  # for type checkers
    from ...hints import Core, Point


def inherit_binomial(core: "Core", point: "Point", best: "Point", alpha: int) -> None:
    copy_some(core, point, best, binomial(core, alpha))


def inherit_shuffled(core: "Core", point: "Point", best: "Point", alpha: int) -> None:
    """As many variables as the exponential crossover takes, from anywhere."""
    copy_some(core, point, best, pick_window(core, alpha))


CROSSOVERS = {"bin": inherit_binomial, "shuffled-exp": inherit_shuffled}
