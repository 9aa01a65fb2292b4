"""An algorithm with its settings, as it is typed: cde-light:restart=inherit,f=0.7."""

from typing import Any

from .errors import CompactoptError


def parse_variant(variant: str) -> dict[str, Any]:
    """The Optimizer keywords that a variant stands for."""
    name, _, rest = variant.lower().partition(":")
    options: dict[str, Any] = {"algorithm": name}
    for pair in filter(None, rest.split(",")):
        key, equals, text = pair.partition("=")
        if not equals or key in ("algorithm", "budget", "seed", "maximize"):
            raise CompactoptError(f"{variant!r}: expected a setting such as restart=inherit, not {pair!r}")
        try:
            options[key] = float(text)
        except ValueError:
            options[key] = {"none": None, "true": True, "false": False}.get(text, text)
    return options
