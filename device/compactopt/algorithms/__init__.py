"""One algorithm a file, imported only when chosen.

Each has REVISION (raised whenever its stream of candidates changes), SETTINGS (see state.settings.check) and
build(run, restart, noisy, **settings), which allocates everything and returns the generator. An earlier
revision is a module of its own, NAME_r1, in released/ or beside a plug-in. Only a run that uses it loads it.
WARY = True asks that no single confirming reading decide anything. TAKES_MAX_MOVE = True says that it
learns from the trial as it was measured, which may not be the one that it proposed. With TAKES_CONTEXT,
build also gets `context`: a dict of move_limit, cautious, limits (how many), goals, ordered and keyed.
"""

if False:  # for type checkers
    from ..hints import Algorithm

NAMES = "auto bayes cga rcga cde-light cde cpso cbfo ces-1+1 ces-comma random"


def load(name: str, revision: "int | None" = None) -> "Algorithm":
    """By default the newest revision."""
    if name in NAMES.split():
        path = "compactopt.algorithms." + name.replace("1+1", "plus").replace("-", "_")
    else:
        from .plugins import plugin

        entry = plugin(name, NAMES.split())
        path = entry.module
    for home in (path.replace("compactopt.algorithms", "compactopt.released"), path) if revision else ():
        try:
            return _module("%s_r%s" % (home, revision))
        except ImportError:
            pass
    newest = _module(path) if name in NAMES.split() else entry.load()
    if revision not in (None, newest.REVISION):
        raise ValueError(
            "there is no revision %r of %s; the newest is %d" % (revision, name, newest.REVISION)
        )
    return newest


def _module(path: str) -> "Algorithm":
    return __import__(path, None, None, ("build",))
