"""One algorithm a file, imported only when chosen.

Each has REVISION (raised whenever its stream of candidates changes), SETTINGS (see settings.check) and
build(run, restart, noisy, **settings), which allocates everything and returns the generator.
"""

if False:  # for type checkers
    from typing import Any

NAMES = "auto cga rcga cde-light cde cpso cbfo ces-1+1 ces-comma random"


def load(name: "Any") -> "Any":
    if name not in NAMES.split():
        from .plugins import load_plugin

        return load_plugin(name)
    module = "compactopt.algorithms." + name.replace("1+1", "plus").replace("-", "_")
    return __import__(module, None, None, ("build",))
