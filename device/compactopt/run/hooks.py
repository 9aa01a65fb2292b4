"""Running the safe hook."""

if False:  # for type checkers
    from ..hints import Function


def run_hook(hook: "Function") -> None:
    """A wrapper can hide an async function from the checks, and then its call does nothing."""
    if hasattr(type(hook()), "throw"):
        raise RuntimeError("safe is async or a generator, so it did not run")


def run_uninterrupted(hook: "Function") -> None:
    """A second Ctrl-C must not cut a safe-state hook short."""
    try:
        from micropython import kbd_intr
    except ImportError:  # CPython
        run_hook(hook)
        return
    kbd_intr(-1)
    try:
        run_hook(hook)
    finally:
        kbd_intr(3)
