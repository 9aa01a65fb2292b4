"""Which settings may change when a run carries on. Settings are the keywords of `tune`, in one dict."""

from .. import algorithms
from ..run.stopping import RULES

if False:  # for type checkers
    from ..hints import Json

_DEFAULTS = {
    "algorithm": "auto",
    "seed": 1,
    "maximize": False,
    "noisy": False,
    "radius": 0.1,
    "cautious": False,
}
_NO_RESTART = "restart", "none"
_IDLE = (("log", False), ("type", "real"))  # in a parameter


def is_change(old: dict, new: dict) -> bool:
    """True if the run's end moves, which needs a record."""
    rules = any(old.get(name) != new.get(name) for name in ("target", "stall", "seconds"))
    return rules or old.get("budget", 200) != new.get("budget", 200)


def differences(old: dict, new: dict) -> "list[str]":
    """The names of the settings that differ and may not."""
    if _listed(old) == _listed(new):  # a board need not load the algorithm's rules again
        return []
    old, new = essence(old), essence(new)
    return sorted(key for key in dict(old, **new) if old.get(key) != new.get(key))


def essence(settings: dict) -> dict:
    """What must stay the same, with every default spelt out."""
    found: dict = dict(_DEFAULTS)
    for name, rule in algorithms.load(
        settings.get("algorithm", "auto"), settings.get("revision")
    ).SETTINGS.items():
        found[name] = rule[0]
    for key, value in settings.items():
        if (
            key != "budget"
            and key not in RULES
            and value not in (None, [], {})
            and (key, value) != _NO_RESTART
        ):
            found[key] = _listed(value)
    for name, spec in found["parameters"].items():
        spec = spec if isinstance(spec, dict) else {"low": spec[0], "high": spec[1]}
        found["parameters"][name] = {k: v for k, v in spec.items() if k != "unit" and (k, v) not in _IDLE}
    return found


def _listed(value: "Json") -> "Json":
    """A copy, with lists for tuples and None for NaN."""
    value = value.tolist() if hasattr(value, "tolist") else value if value == value else None
    if isinstance(value, dict):
        return {key: _listed(item) for key, item in value.items()}
    return [_listed(item) for item in value] if isinstance(value, (list, tuple)) else value
