"""What the compact algorithms share: model, elite and restarts (Iacca and Caraffini, Algorithms 1 and 2)."""

from ...kernels.gaussian import reset, sample, update
from ...kernels.generator import copy, generate
from ...kernels.variates import copy_window, pick_window, whole_window
from ...state.ranking import lower

if False:  # for type checkers
    from ...hints import Core, Cost, Inherit, Point, Settings, Steps, Words
    from ...state import State


class Compact:
    lifetime = 0  # wins in a row that end an elite; 0 is never
    window: int  # cDE-light's
    _inherit: "Inherit | None" = None

    def __init__(self, run: "State", restart: "str | None", settings: "Settings") -> None:
        self.run = run
        self.elite = run.point()
        self.elite_cost: Cost = None
        self._wins = -1  # the elite's; -1 until it has a cost
        self.period_end = 0
        self.model = self.new_model(settings)
        self.population = settings["population"]
        self._variance = settings.get("variance", 0)
        if settings["elitism"] != "persistent":
            self.lifetime = settings["eta"] or 2 * self.population // 3
        self._periods = settings["periods"] if restart else 0
        if restart == "inherit":
            self._alpha = settings["inherit_alpha"]
            self._inherit = inherit_run
            if settings["inheritance"] != "exp":
                from .inheritance import CROSSOVERS

                self._inherit = CROSSOVERS[settings["inheritance"]]
        if run.start:
            from .start import narrow

            self._narrow = narrow

    def launch(self, steps: "Steps", noisy: bool, is_restorable: bool = False) -> "Steps":
        """Restorable steps begin with a yield, after which they read their state."""
        if is_restorable:
            self.run.memory = self
            steps.send(None)
        if not noisy:
            return steps
        from .recheck import Recheck

        return Recheck(self.run, self).steps(steps)

    def new_model(self, settings: "Settings") -> "Words":
        return self.run.point(0, 2)

    def centre_model(self, point: "Point") -> None:
        reset(self.model, point, self.run.size, self._variance)

    def narrow(self) -> None:
        self._narrow(self.run, self.model)

    def draw(self, point: "Point") -> None:
        sample(self.run.core, self.model, point, 4096, 1)

    def learn(self, winner: "Point", loser: "Point") -> None:
        update(self.run.core, self.model, winner, loser, self.population, 0)

    def begin_period(self) -> int:
        """Put the period's first point in the trial, reset the model, and return when the period ends."""
        run = self.run
        trial = run.trial
        if run.start and not run.evaluations:
            run.load_start()
            self.centre_model(trial)
            self.narrow()
        elif self._periods:
            generate(run.core, trial, 0, run.size)
            if self._inherit and run.best_cost is not None:
                self._inherit(run.core, trial, run.best, self._alpha)
            whole_window(run.core)
            self.centre_model(trial)
        else:
            self.centre_model(trial)
            self.draw(trial)
        copy(self.elite, trial, run.size)
        self._wins = -1
        length = run.budget // (self._periods or 1) or 1
        period = run.evaluations // length + 1
        self.period_end = period * length if period < self._periods else 0x3FFFFFFF  # a run may be extended
        return self.period_end

    def judge(self, cost: "Cost") -> bool:
        """`compete`, or take the cost of a period's first point. True if "<" can decide the next contest."""
        if self._wins < 0:
            self.elite_cost, self._wins = cost, 0
        else:
            self.compete(cost)
        return self.run.better is lower and self.elite_cost is not None and not self.lifetime

    def compete(self, cost: "Cost") -> None:
        """The trial meets the elite over the window, and the model learns. Both end as the new elite."""
        trial = self.run.trial
        if self.run.better(cost, self.elite_cost):
            self.learn(trial, self.elite)
        elif self.elite_cost is not None:  # two failures teach nothing, so move on
            self.learn(self.elite, trial)
            if not self.lifetime or not self.outlived(cost):
                copy_window(self.run.core, trial, self.elite)
                return
        self.crown(trial, cost)

    def outlived(self, challenger_cost: "Cost") -> bool:
        """Count a win for the elite. True if it must give way all the same."""
        self._wins = max(0, self._wins) + 1
        return 0 < self.lifetime <= self._wins and challenger_cost is not None

    def crown(self, point: "Point", cost: "Cost") -> None:
        copy_window(self.run.core, self.elite, point)
        self.elite_cost = cost
        self._wins = 0


def inherit_run(core: "Core", point: "Point", best: "Point", alpha: int) -> None:
    pick_window(core, alpha)
    copy_window(core, point, best)
