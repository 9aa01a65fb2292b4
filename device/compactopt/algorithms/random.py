"""Uniform random search: the papers' baseline, which they call random walk."""

from ..kernels.generator import generate
from .family.compact import inherit_run

if False:  # for type checkers
    from ..hints import Rule, Steps
    from ..state import State

REVISION = 1
SETTINGS: "dict[str, Rule]" = {}


def build(run: "State", restart: "str | None", noisy: bool) -> "Steps":
    if not noisy:
        return steps(run, restart)
    from .family.recheck import Recheck

    return Recheck(run).steps(steps(run, restart))


def steps(run: "State", restart: "str | None") -> "Steps":
    if run.start:
        run.load_start()
        yield
    period = run.budget // 4 or 1
    while True:
        generate(run.core, run.trial, 0, run.size)
        # Every trial is a random restart already; inheritance adds its three restart points.
        if restart == "inherit" and run.evaluations % period == 0 and run.best_cost is not None:
            inherit_run(run.core, run.trial, run.best, 205)
        yield
