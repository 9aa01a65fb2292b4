"""Keeps the module paths of release 0.1.0 working in CPython. A board has no import hooks."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVES = (  # the old prefix, the new one, and the modules
    ("", "link.", "agent frames responder rig"),
    ("", "run.", "exact_json flash_log outcome stopping"),
    ("", "space.", "box parameters position"),
    ("", "search.", "arguments confirmation selftest"),
    ("", "state.", "ranking settings"),
    ("algorithms.", "algorithms.family.", "compact inheritance recheck start"),
    ("auto.", "algorithms.auto.", "averager cycles explorer full_shape lattice linear_shape refiner simplex"),
)
HOMES = {old + name: new + name for old, new, names in _MOVES for name in names.split()}
HOMES["auto"] = "algorithms.auto.climb"
_TO_CHOOSE = {"arguments": "space_for", "settings": "scales"}  # functions that are now in space/choose.py


class Finder:
    """Finds an old path, and loads it as the very module that has taken its place."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> "ModuleSpec | None":
        package, _, old = name.partition(".")
        return ModuleSpec(name, self) if package == "compactopt" and old in HOMES else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.partition(".")[2]
        home = importlib.import_module("compactopt." + HOMES[old])
        if old == "auto":  # it was a package, and its successor is not
            vars(module).update(Climb=home.Climb, __path__=[])
            return
        sys.modules[module.__name__] = home
        if old in _TO_CHOOSE:
            choose = importlib.import_module("compactopt.space.choose")
            setattr(home, _TO_CHOOSE[old], getattr(choose, _TO_CHOOSE[old]))


def install() -> None:
    sys.meta_path.append(Finder())
