"""Compact differential evolution, in the 13 forms that Kononova et al. (2020) test."""

from ..kernels.crossover import binomial, hold_some
from ..kernels.generator import generate
from ..kernels.steps import REPAIRS, add_difference, move, scale
from ..kernels.variates import copy_window, pick_window
from .family.compact import Compact
from .family.shared import rules

if False:  # for type checkers
    from ..hints import Setting, Settings, Steps
    from ..state import State

MUTATIONS = (
    "rand/1",
    "rand/2",
    "best/1",
    "best/2",
    "current-to-best/1",
    "rand-to-best/2",
    "current-to-rand/1",
)
REVISION = 1
SETTINGS = rules(
    mutation=MUTATIONS,
    crossover=("exp", "bin"),
    f=(0.5, 0, 2),
    cr=(0.3, 0, 1),
    alpha=(0.25, 0, 1),
    repair=REPAIRS,
)


def build(run: "State", restart: "str | None", noisy: bool, **settings: "Setting") -> "Steps":
    cde = Cde(run, restart, settings)
    return cde.launch(cde.steps(), noisy)


class Cde(Compact):
    def __init__(self, run: "State", restart: "str | None", settings: "Settings") -> None:
        super().__init__(run, restart, settings)
        self._base, differences = settings["mutation"].split("/")
        self._differences = int(differences)
        self._crossover = None if self._base == "current-to-rand" else settings["crossover"]
        self._f, self._cr, self._alpha_m = settings["f"], settings["cr"], settings["alpha"]
        self._repair = REPAIRS.index(settings["repair"])
        self._step, self._a, self._b = run.point(), run.point(), run.point()

    def steps(self) -> "Steps":
        run, core = self.run, self.run.core
        while True:
            end = self.begin_period()
            self.elite_cost = yield
            while run.evaluations < end:
                if self._crossover == "exp":
                    pick_window(core, self._alpha_m)
                self._mutate()
                if self._crossover == "bin":
                    hold_some(core, run.trial, self._step, self.elite, run.size - binomial(core, self._cr))
                move(core, run.trial, self._step, self._repair)
                self.compete((yield))

    def _mutate(self) -> None:
        """Leave the base vector in the trial and the sum of differences in the step.

        With no population, "current" and every "rand" are fresh samples, and "best" is the elite.
        """
        core, trial = self.run.core, self.run.trial
        step, f = self._step, self._f
        scale(core, step, 0)
        if self._base == "best":
            copy_window(core, trial, self.elite)
        else:
            self.draw(trial)
        if self._base == "current-to-rand":
            k = generate(core, self._a, 0, 1) >> 16
            f = (k * f) >> 12
            self.draw(self._a)
            add_difference(core, step, self._a, trial, k, 0)
        elif self._base.endswith("-to-best"):
            add_difference(core, step, self.elite, trial, f, 0)
        for _ in range(self._differences):
            self.draw(self._a)
            self.draw(self._b)
            add_difference(core, step, self._a, self._b, f, 0)
