"""Keys as people type them: in any letter case, sometimes misspelt, sometimes under the wrong heading."""

from collections.abc import Collection
from typing import Any

from compactopt.run.stopping import RULES

from ..errors import CompactoptError, suggestion

OPTIONS = ("algorithm", "revision", "restart", "budget", "seed", "maximize", "noisy", "radius")
KINDS = ("python", "program", "person", "board")
OBJECTIVE = (*KINDS, "feasible", "safe", "timeout", "silence")
TOP = (*OPTIONS, "count_refused")
_HOMES = {"at the top, before any [heading]": TOP, "under [stop]": RULES, "under [objective]": OBJECTIVE}


def known_keys(table: Any, known: Collection[str], where: str) -> dict[str, Any]:
    """The table with its keys in lower case."""
    if not isinstance(table, dict):
        raise CompactoptError(f"{where} must be a table of keys, not {table!r}")
    folded: dict[str, Any] = {}
    for typed, value in table.items():
        key = str(typed).strip().lower().replace("-", "_")
        if key not in known:
            home = next((f"it belongs {home}" for home, keys in _HOMES.items() if key in keys), None)
            hint = home or (suggestion(key, known) if known else "it takes none")
            raise CompactoptError(f"unknown key {typed!r} in {where}; {hint}")
        if key in folded:
            raise CompactoptError(f"{key!r} is given twice in {where}")
        folded[key] = value
    return folded


def known_word(value: Any, known: Collection[str], key: str) -> str:
    word = str(value).strip().lower().replace("_", "-")
    if not isinstance(value, str) or word not in known:
        raise CompactoptError(f"unknown {key} {value!r}; {suggestion(word, known)}")
    return word
