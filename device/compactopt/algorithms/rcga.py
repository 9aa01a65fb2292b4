"""The real-valued compact genetic algorithm (Mininno, Cupertino and Naso, 2008)."""

from .family.compact import Compact
from .family.shared import rules

if False:  # for type checkers
    from ..hints import Setting, Steps
    from ..state import State

REVISION = 1
SETTINGS = rules()


def build(run: "State", restart: "str | None", noisy: bool, **shared: "Setting") -> "Steps":
    compact = Compact(run, restart, shared)
    return compact.launch(steps(run, compact), noisy)


def steps(run: "State", compact: Compact) -> "Steps":
    while True:
        end = compact.begin_period()
        compact.elite_cost = yield
        while run.evaluations < end:
            compact.draw(run.trial)
            compact.compete((yield))
