"""Beginning a compact algorithm at the user's start."""

if False:  # for type checkers
    from ...hints import Words
    from ...state import State


def narrow(run: "State", model: "Words") -> None:
    """Give each variable that has a start the deviation radius * 2^16, packed as in kernels/gaussian.py."""
    m = run.radius * run.radius
    e = 28
    while m < 0x800000:
        m <<= 2
        e -= 1
    for i in range(run.size):
        if run.start[i] >= 0:
            model[i + i + 1] = (m << 5) | e
