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
    ("auto.", "algorithms.auto.", "averager cycles explorer full_shape linear_shape refiner simplex"),
)

_NAMES = {  # a module; and the names that have left it, by their new home
    "search.arguments": ("space.choose", "space_for"),
    "state.settings": ("space.choose", "scales"),
    "search.confirmation": ("search.verdict", "Repeats"),
    "algorithms.family.compact": ("algorithms.family.shared", "rules"),
    "kernels.generator": (
        "kernels.variates",
        "refill_normals pick_windows pick_window whole_window copy_window",
    ),
}


class Finder:
    """Finds an old path, and loads it as the very module that has taken its place."""

    def __init__(self, package: str, moves: "tuple[tuple[str, str, str], ...]") -> None:
        self._package = package
        self.homes = {old + name: new + name for old, new, names in moves for name in names.split()}

    def find_spec(self, name: str, path: object = None, target: object = None) -> "ModuleSpec | None":
        package, _, old = name.partition(".")
        return ModuleSpec(name, self) if package == self._package and old in self.homes else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.partition(".")[2]
        home = importlib.import_module(self._package + "." + self.homes[old])
        if old == "auto":  # it was a package, and its successor is not
            vars(module).update(Climb=home.Climb, __path__=[])
            return
        sys.modules[module.__name__] = home


_FINDER = Finder("compactopt", _MOVES)
HOMES = _FINDER.homes
HOMES["auto.lattice"] = "algorithms.lattice"
HOMES["auto"] = "algorithms.auto.climb"


def _forward(home: str, names: str, name: str) -> object:
    if name not in names.split():
        raise AttributeError(name)
    return getattr(importlib.import_module("compactopt." + home), name)


def install() -> None:
    from functools import partial

    for module, (home, names) in _NAMES.items():
        vars(importlib.import_module("compactopt." + module))["__getattr__"] = partial(_forward, home, names)
    sys.meta_path.append(_FINDER)
