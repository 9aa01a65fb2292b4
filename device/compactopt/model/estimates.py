"""A surrogate's summary in the user's units. It is in floats, and chooses no trial."""

from math import exp, ldexp, sqrt

from ..kernels.regression import MIDDLE
from .surrogate import SUMMARY

if False:  # for type checkers
    from ..hints import Words

_LN2 = 0.6931472
_PATTERN, _NO_PATTERN = 0.55, 0.9  # by how many of the rows' deviations the model misses each next one


def cost_at(summary: "Words", slot: int, maximize: bool) -> "tuple[float, float, float]":
    """The mean, its deviation, and the deviation of one reading's noise."""
    mean, spread, noise = _targets(summary, 0, slot)
    # A model that predicts its rows no better than their mean would has fitted noise, whatever it says.
    missed = exp((summary[15] / 1024 - 22) * _LN2)
    noise = max(noise, min(1, missed) * min(1, (missed - _PATTERN) / (_NO_PATTERN - _PATTERN)))
    centre, unit, scale, exponent, high, low = summary[8:14]
    if exponent < 2048:
        origin = -_number(2047 - exponent, high ^ 0x3FFFFFF, low ^ 0x3FFFFFF)
    else:
        origin = _number(exponent - 2048, high, low)
    unit_value = scale and ldexp(exp((scale - 1) % 1024 * _LN2 / 1024), min(1020, (scale - 1 >> 10) - 1075))
    grown = exp(max(-9, min(9, (centre + mean * unit) * _LN2 / 1024)))
    slope = unit_value * ((grown + 1 / grown) / 2 * unit * _LN2 / 1024)
    value = origin + unit_value * ((grown - 1 / grown) / 2)
    return -value if maximize else value, slope * spread, slope * noise


def margins_at(summary: "Words", limits: int, slot: int) -> "list[tuple[float, float]]":
    """For each limit, the mean and the deviation of one reading's margin, on a scale of its own."""
    margins = (_targets(summary, k + 1, slot) for k in range(limits))
    return [(mean, sqrt(spread * spread + noise * noise)) for mean, spread, noise in margins]


def _targets(summary: "Words", process: int, slot: int) -> "tuple[float, float, float]":
    at = process * SUMMARY
    spread = summary[at + 2 * slot + 1] / 16384 * summary[at + 6] / 256
    return (summary[at + 2 * slot] - MIDDLE) / 16384, spread, summary[at + 7] / 16384


def _number(exponent: int, high: int, low: int) -> float:
    return exponent and ldexp(1 + (high + low / 0x4000000) / 0x4000000, min(2046, exponent) - 1023)
