"""Compact bacterial foraging optimisation (Iacca, Neri and Mininno, 2012)."""

from ..kernels.foraging import disperse, read_mean, tumble
from ..kernels.generator import copy
from ..kernels.steps import REPAIRS, move
from .family.compact import Compact
from .family.shared import rules

if False:  # for type checkers
    from ..hints import Point, Setting, Settings, Steps
    from ..state import State

REVISION = 1
SETTINGS = rules(step=(0.1, 0.001, 1), swims=(4, 0, 100), origin=("mean", "sample"), repair=REPAIRS)


def build(run: "State", restart: "str | None", noisy: bool, **settings: "Setting") -> "Steps":
    colony = Colony(run, restart, settings)
    return colony.launch(colony.steps(settings["step"] << 13, settings["swims"]), noisy)


class Colony(Compact):
    def __init__(self, run: "State", restart: "str | None", settings: "Settings") -> None:
        super().__init__(run, restart, settings)
        self._repair = REPAIRS.index(settings["repair"])
        self._from_mean = settings["origin"] == "mean"
        self._bacterium, self._step = run.point(), run.point()

    def centre_model(self, point: "Point") -> None:
        """In the published tables a restart moves only the elite: bacteria set out from the centre again."""
        run = self.run
        if self._from_mean and (run.evaluations or not run.start):
            point = self._bacterium
            for i in range(run.size):
                point[i] = 0x8000000
        Compact.centre_model(self, point)  # super() would allocate

    def steps(self, first_length: int, swims: int) -> "Steps":
        run, core, bacterium = self.run, self.run.core, self._bacterium
        while True:
            end = self.begin_period()
            self.elite_cost = earlier_cost = yield
            length = first_length
            bacteria = 0
            while run.evaluations < end:
                if self._from_mean and self.elite_cost is not None:  # a mean that only fails never moves
                    read_mean(core, self.model, bacterium)
                else:
                    self.draw(bacterium)
                copy(run.trial, bacterium, run.size)
                last_cost = yield
                self.compete(last_cost)

                tumble(core, self._step, length)
                for swim in range(swims + 1):
                    move(core, bacterium, self._step, self._repair)
                    copy(run.trial, bacterium, run.size)
                    cost = yield
                    self.compete(cost)
                    if not run.better(cost, last_cost):
                        for _ in range(swims - swim):
                            self.learn(self.elite, bacterium)
                        break
                    last_cost = cost

                bacteria += 1
                if bacteria % self.population == 0:  # reproduction, then elimination and dispersal
                    read_mean(core, self.model, bacterium)
                    self.learn(self.elite, bacterium)
                    disperse(core, self.model)
                if bacteria == 10 * self.population:
                    length = length >> 1 if run.better(self.elite_cost, earlier_cost) else first_length
                    earlier_cost = self.elite_cost
                    bacteria = 0
