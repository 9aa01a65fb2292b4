"""Other ways to inherit: the two that Iacca and Caraffini leave as future work, and the one in their code."""

from ...kernels.crossover import binomial, copy_some, other_window
from ...kernels.variates import copy_window, pick_window

if False:  # for type checkers
    from ...hints import Core, Point


def inherit_binomial(core: "Core", point: "Point", best: "Point", alpha: int) -> None:
    copy_some(core, point, best, binomial(core, alpha))


def inherit_shuffled(core: "Core", point: "Point", best: "Point", alpha: int) -> None:
    """As many variables as the exponential crossover takes, from anywhere."""
    copy_some(core, point, best, pick_window(core, alpha))


def inherit_reverse(core: "Core", point: "Point", best: "Point", alpha: int) -> None:
    """The best point keeps all but one run of variables."""
    pick_window(core, alpha)
    other_window(core)
    copy_window(core, point, best)


CROSSOVERS = {"reverse": inherit_reverse, "bin": inherit_binomial, "shuffled-exp": inherit_shuffled}
