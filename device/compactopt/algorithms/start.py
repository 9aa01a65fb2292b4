"""Beginning a compact algorithm at the user's start."""

if False:  # for type checkers
    from .compact import Compact


def begin_at_start(compact: "Compact") -> None:
    run = compact.run
    run.load_start()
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
