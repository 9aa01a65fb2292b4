"""The real-valued compact genetic algorithm (Mininno, Cupertino and Naso, 2008)."""

from .compact import Compact, rules

if False:  # for type checkers
    from ..search import Search
    from .compact import Steps

REVISION = 1
SETTINGS = rules()


def build(run: "Search", restart: "str | None", noisy: bool, **shared: object) -> "Steps":
    compact = Compact(run, restart, shared)
    return compact.launch(steps(run, compact), noisy)


def steps(run: "Search", compact: Compact) -> "Steps":
    while True:
        end = compact.begin_period()
        compact.elite_cost = yield
        while run.evaluations < end:
            compact.draw(run.trial)
            compact.compete((yield))
