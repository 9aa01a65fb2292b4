"""Values and foreign text, as they are shown to a person."""

from typing import Any


def show(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, list):
        return (
            "[" + ", ".join(map(show, value[:8])) + (f", … {len(value)} in all]" if len(value) > 8 else "]")
        )
    return "none" if value is None else str(value)


def show_params(params: dict[str, Any], most: int = 8) -> str:
    pairs = [f"{name}={show(value)}" for name, value in list(params.items())[:most]]
    return printable(" ".join(pairs) + (f" … {len(params)} in all" if len(params) > most else ""))


def printable(text: str | bytes) -> str:
    """Without the control characters that would drive a terminal."""
    if isinstance(text, bytes):
        text = text.decode(errors="replace")
    return "".join(char for char in text if char.isprintable() or char in "\n\t")


def show_repeats(repeats: Any) -> str:
    """A `compactopt.search.verdict.Repeats`."""
    spread = "" if repeats.spread is None else f" ± {repeats.spread:.3g}"
    failed = f"; {repeats.failed} more failed" if repeats.failed else ""
    wild = "" if repeats.wild is None else f"; a wild reading of {show(repeats.wild)} is left out"
    return f"{show(repeats.mean)}{spread} (mean of {repeats.count}{failed}{wild})"
