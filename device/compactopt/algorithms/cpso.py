"""Compact particle swarm optimisation (Neri, Mininno and Iacca, 2013)."""

from ..kernels.generator import copy, generate
from ..kernels.steps import REPAIRS, add_difference, move, scale
from .family.compact import Compact
from .family.shared import rules

if False:  # for type checkers
    from ..hints import Cost, Point, Setting, Settings, Steps
    from ..state import State

REVISION = 1
SETTINGS = rules(
    population=(50, 2, 30000),
    variance=(8.0, 0.001, 100),
    phi1=(-0.2, -1, 1),
    phi2=(-0.07, -4, 4),
    phi3=(3.74, -4, 4),
    repair=REPAIRS,
)


def build(run: "State", restart: "str | None", noisy: bool, **settings: "Setting") -> "Steps":
    swarm = Swarm(run, restart, settings)
    return swarm.launch(swarm.steps(settings["phi1"], settings["phi2"], settings["phi3"]), noisy)


class Swarm(Compact):
    def __init__(self, run: "State", restart: "str | None", settings: "Settings") -> None:
        super().__init__(run, restart, settings)
        self._repair = REPAIRS.index(settings["repair"])
        self._particle, self._velocity, self._local_best = run.point(), run.point(), run.point()

    def steps(self, phi1: int, phi2: int, phi3: int) -> "Steps":
        run, core, trial = self.run, self.run.core, self.run.trial
        particle, velocity, local_best = self._particle, self._velocity, self._local_best
        while True:
            end = self.begin_period()
            self.elite_cost = yield
            self.draw(particle)
            self._first_velocity()
            while run.evaluations < end:
                self.draw(local_best)  # with no swarm, a sample stands for it
                copy(trial, local_best, run.size)
                local_cost = yield
                scale(core, velocity, phi1)
                add_difference(core, velocity, local_best, particle, phi2, 1)
                add_difference(core, velocity, self.elite, particle, phi3, 1)
                move(core, particle, velocity, self._repair)
                copy(trial, particle, run.size)
                particle_cost = yield
                if run.better(particle_cost, local_cost):
                    self.learn(particle, local_best)
                elif local_cost is not None:
                    self.learn(local_best, particle)
                self._challenge(local_best, local_cost)
                self._challenge(particle, particle_cost)

    def _first_velocity(self) -> None:
        """Uniform within a tenth of the half range, in the format of kernels/steps.py."""
        generate(self.run.core, self._velocity, 0, self.run.size)
        for i in range(self.run.size):
            self._velocity[i] = 0x20000000 + (self._velocity[i] - 0x8000000) // 40

    def _challenge(self, point: "Point", cost: "Cost") -> None:
        if self.elite_cost is None or self.run.better(cost, self.elite_cost) or self.outlived(cost):
            self.crown(point, cost)
