"""c(1+1)-ES (Sergio, Carvalho and Rego). docs/algorithms.md lists what their text leaves open."""

from ..kernels.foraging import read_mean
from ..kernels.steps import REPAIRS, add_difference, move, scale
from ..kernels.strategy import average
from .family.compact import Compact
from .family.shared import rules

if False:  # for type checkers
    from ..hints import Point, Setting, Steps
    from ..state import State

REVISION = 1
SETTINGS = rules(population=(20, 2, 30000), repair=REPAIRS)


def build(run: "State", restart: "str | None", noisy: bool, repair: str, **shared: "Setting") -> "Steps":
    compact = Compact(run, restart, shared)
    vectors = run.point(), run.point(), run.point()
    return compact.launch(steps(run, compact, REPAIRS.index(repair), vectors), noisy)


def steps(run: "State", compact: Compact, repair: int, vectors: "tuple[Point, ...]") -> "Steps":
    core, trial = run.core, run.trial
    drawn, mean, step = vectors
    while True:
        end = compact.begin_period()
        compact.elite_cost = yield
        while run.evaluations < end:
            compact.draw(trial)
            average(core, trial, compact.elite)
            # Each gene mutates by the model's own deviation for it.
            compact.draw(drawn)
            read_mean(core, compact.model, mean)
            scale(core, step, 0)
            add_difference(core, step, drawn, mean, 4096, 0)
            move(core, trial, step, repair)
            compact.compete((yield))
