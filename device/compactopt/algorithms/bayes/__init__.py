"""Bayesian optimisation: Gaussian processes on the cost and on each limit's margin.

A board unloads this file once the model is built.
"""

import gc
import struct
import sys

from ...state.settings import tidy_heap

if False:  # for type checkers
    from typing import Any

    from ...hints import Context, Rule
    from ...state import State

REVISION = 2
SETTINGS: "dict[str, Rule]" = {}
WARY = TAKES_MAX_MOVE = TAKES_CONTEXT = True
MOST_VARIABLES = 16
_LEAST_WORDS = 11000  # of free heap; it needs more on every board


def build(run: "State", restart: "str | None", noisy: bool, context: "Context | None" = None) -> "Any":
    """A plug-in that gives no context gets a generator, as ever."""
    if not context:
        return __import__("compactopt.released.bayes_r1", None, None, ("build",)).build(run, restart, noisy)
    if run.size > MOST_VARIABLES:
        raise ValueError(
            "the model of bayes, cautious and two goals takes up to %d variables, not %d"
            % (MOST_VARIABLES, run.size)
        )
    tidy_heap()
    # A try that fails leaves its names in the heap, which an older revision may then lack.
    is_loaded = __name__ + ".strategy" in sys.modules
    if not is_loaded and hasattr(gc, "mem_free") and gc.mem_free() < _LEAST_WORDS * struct.calcsize("P"):
        raise MemoryError
    if context["goals"]:
        from .trade_off import TradeOff as Strategy
    else:
        from .strategy import Strategy  # type: ignore[assignment]

    tidy_heap()
    return Strategy(run, noisy, context)
