"""When the heap cannot hold the newest revision of `auto` or `bayes`."""

import gc
import sys

from .. import algorithms

if False:  # for type checkers
    from collections.abc import Sequence
    from typing import Any

    from ..hints import Function


def older(
    assemble: "Function", unload: "Function", arguments: tuple, may_choose: bool, loaded: "Sequence[str]"
) -> "Any":
    """The newest revision that fits. `loaded` names the modules that were there before the first try."""
    run, name, context = arguments[0], arguments[1], arguments[7]
    newest = algorithms.load(name).REVISION
    for revision in range(newest - 1, 0, -1) if may_choose else ():
        if run.move_limit:
            run.start = run.move_limit.home
        run.model = run.guide = run.confirmation = run.move_limit = run.answer = run.memory = None
        run.end, run.reserve = run.budget, 0
        if loaded:
            unload(sorted((n for n in sys.modules if n not in loaded and "compactopt." in n), reverse=True))
        gc.collect()
        try:
            steps = assemble(revision, *arguments)
        except MemoryError:
            continue
        print(
            "warning: the heap has no room for %s revision %d, so it is revision %d"
            % (name, newest, revision)
        )
        return steps
    way_out = "" if context["cautious"] or context["goals"] else ", or use auto with revision=1"
    raise MemoryError(
        "the model needs about 70 KB of heap, and 10 to 25 more for each limit or second goal. Free some"
        + way_out
    )
