"""cDE-light (Iacca, Caraffini and Neri, 2012): DE/rand/1/exp at the price of one sample.

A board unloads this file once the search is built.
"""

from array import array

from ..kernels import const
from .family.compact import Compact
from .family.light import steps
from .family.shared import rules

if False:  # for type checkers
    from ..hints import Setting, Steps
    from ..state import State

_WINDOWS = const(26)
_WINDOWS_END = const(58)

REVISION = 1
SETTINGS = rules(f=(0.5, 0, 2), alpha=(0.25, 0, 1))


def build(
    run: "State", restart: "str | None", noisy: bool, f: int, alpha: int, **shared: "Setting"
) -> "Steps":
    widening = 4096  # Newton's way to sqrt(1 + 2 F^2)
    for _ in range(6):
        widening = (widening + (4096 * 4096 + 2 * f * f) // widening) >> 1
    run.core.extend(array("i", [0] * (_WINDOWS_END - _WINDOWS)))
    compact = Compact(run, restart, shared)
    return compact.launch(steps(run, compact, alpha, widening), noisy)
