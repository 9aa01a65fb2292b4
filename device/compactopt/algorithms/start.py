"""Beginning a compact algorithm at the user's start."""

if False:  # for type checkers
    from typing import Any

    from ..search import Search
    from .compact import Compact


def load_start(run: "Search", point: "Any") -> None:
    """Variables without a start take the centre."""
    for i in range(run.size):
        point[i] = run.start[i] if run.start and run.start[i] >= 0 else 0x8000000


def begin_at_start(compact: "Compact") -> None:
    run = compact.run
    load_start(run, run.trial)
    compact.centre_model(run.trial)
    if hasattr(compact, "narrow"):
        compact.narrow()
        return
    # The deviation radius * 2^16, as the packed variance of kernels/gaussian.py.
    m = run.radius * run.radius
    e = 28
    while m < 0x800000:
        m <<= 2
        e -= 1
    for i in range(run.size):
        if run.start[i] >= 0:
            compact.model[i + i + 1] = (m << 5) | e
