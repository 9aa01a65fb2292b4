"""The user's units: parameters, bounds and starts."""


def __getattr__(name: str) -> type:
    """`Space` loads on first use, as plain bounds do without it."""
    if name != "Space":
        raise AttributeError(name)
    from .described import Space

    return Space
