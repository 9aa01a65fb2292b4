"""c(mu, lambda)-ES (Sergio, Carvalho and Rego). docs/algorithms.md lists what their text leaves open."""

from ..kernels.crossover import binomial, copy_some
from ..kernels.gaussian import reset, sample, update
from ..kernels.generator import copy, generate
from ..kernels.steps import REPAIRS, move
from ..kernels.strategy import average, mutation
from .family.compact import Compact
from .family.shared import rules

if False:  # for type checkers
    from ..hints import Point, Setting, Settings, Steps
    from ..state import State

REVISION = 1
SETTINGS = rules(population=(10, 2, 30000), step=(0.1, 0.001, 1), repair=REPAIRS)


def build(run: "State", restart: "str | None", noisy: bool, **settings: "Setting") -> "Steps":
    strategy = Strategy(run, restart, settings)
    return strategy.launch(strategy.steps(), noisy)


class Strategy(Compact):
    """A second model, with its own elite, holds the mutation sizes."""

    def __init__(self, run: "State", restart: "str | None", settings: "Settings") -> None:
        super().__init__(run, restart, settings)
        self._repair = REPAIRS.index(settings["repair"])
        self._largest = settings["step"]
        self._size_model = self.new_model(settings)
        self._sizes, self._elite_sizes = run.point(), run.point()
        self._child, self._other, self._step = run.point(), run.point(), run.point()

    def steps(self) -> "Steps":
        run, core, trial = self.run, self.run.core, self.run.trial
        sizes, elite_sizes, other = self._sizes, self._elite_sizes, self._other
        while True:
            end = self.begin_period()
            self.elite_cost = yield
            generate(core, sizes, 0, run.size)
            reset(self._size_model, sizes, run.size, 4096)
            generate(core, elite_sizes, 0, run.size)
            while run.evaluations < end:
                self.draw(self._child)  # two parents, recombined discretely
                self.draw(other)
                copy_some(core, self._child, other, binomial(core, 2048))
                sample(core, self._size_model, sizes, 4096, 1)  # two more for the sizes, averaged
                sample(core, self._size_model, other, 4096, 1)
                average(core, sizes, other)

                self._mutate(sizes)
                cost = yield
                copy(other, trial, run.size)
                self._mutate(elite_sizes)
                rival_cost = yield
                if run.better(cost, rival_cost):
                    update(core, self._size_model, sizes, elite_sizes, self.population, 0)
                    copy(elite_sizes, sizes, run.size)
                    copy(trial, other, run.size)
                else:
                    update(core, self._size_model, elite_sizes, sizes, self.population, 0)
                    cost = rival_cost
                self.compete(cost)

    def _mutate(self, sizes: "Point") -> None:
        run = self.run
        copy(run.trial, self._child, run.size)
        mutation(run.core, self._step, sizes, self._largest)
        move(run.core, run.trial, self._step, self._repair)
