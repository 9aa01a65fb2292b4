"""Calling the user's functions."""

if False:  # for type checkers
    from ..hints import Function


def run_uninterrupted(hook: "Function") -> None:
    """A second Ctrl-C must not cut a safe-state hook short."""
    try:
        from micropython import kbd_intr
    except ImportError:  # CPython
        hook()
        return
    kbd_intr(-1)
    try:
        hook()
    finally:
        kbd_intr(3)
