"""A checked tuning problem."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from compactopt import Optimizer, algorithms
from compactopt.hints import Pair, Point
from compactopt.run.stopping import Stopping
from compactopt.space.described import Space
from compactopt.space.known import space_knowing

from .user_code import Reference

Function = Reference | Callable[..., Any]


@dataclass(frozen=True)
class Plan:
    """All that decides the candidates, beside the costs. The journal keeps it."""

    parameters: dict[str, dict[str, Any]]
    options: dict[str, Any]  # keywords of Optimizer
    stop: dict[str, Any]  # keywords of Stopping
    limits: dict[str, dict[str, float]] = field(default_factory=dict)
    known: list[dict[str, Any]] = field(default_factory=list)  # params, cost and violation, as in a trial

    @property
    def on_device(self) -> bool:
        """False for an algorithm that runs on the laptop only."""
        return self.options["algorithm"] in algorithms.NAMES.split()

    @property
    def revision(self) -> int:
        return self.options.get("revision") or algorithms.load(self.options["algorithm"]).REVISION

    def at_revision(self, revision: int) -> "Plan":
        return replace(self, options=self.options | {"revision": revision})

    def bias_warning(self) -> str | None:
        if self.options.get("repair") == "saturation":
            return 'warning: repair = "saturation" draws the search toward the bounds, whatever the costs'
        if self.options["algorithm"] == "cbfo" and self.options.get("origin", "mean") == "mean":
            return "warning: cbfo draws the search toward the centre, whatever the costs"
        return None

    def optimizer(self) -> Optimizer:
        return Optimizer(self.parameters, known=self._known_rows() or None, **self.options)

    def space_and_known(self) -> tuple[Space, list[tuple[Point, Pair | None]]]:
        """Quicker than building the optimiser, whose model would learn every row."""
        return space_knowing(self.parameters, None, self._known_rows(), self.options.get("maximize", False))

    def _known_rows(self) -> list[tuple[dict[str, Any], Pair | None]]:
        return [
            (row["params"], None if row["cost"] is None else (row.get("violation", 0.0), row["cost"]))
            for row in self.known
        ]

    def stopping(self) -> Stopping:
        return Stopping(**self.stop)


@dataclass(frozen=True)
class ObjectiveSpec:
    kind: str  # python, program, person or board
    cost: Function | None = None
    program: list[str] = field(default_factory=list)
    feasible: Function | None = None
    safe: Function | None = None
    timeout: float | None = None
    silence: int = 5
    folder: Path = Path()

    def on_board(self, function: Function | None) -> bool:
        """What is in the board objective's file runs on the board."""
        in_file = isinstance(function, Reference) and function.path == getattr(self.cost, "path", None)
        return self.kind == "board" and in_file

    def describe(self) -> dict[str, Any]:
        """What a resumed run must share with the first."""
        return {self.kind: self.program or _name(self.cost) or True, "feasible": _name(self.feasible)}


def _name(function: Function | None) -> str | None:
    if function is None or isinstance(function, Reference):
        return str(function) if function else None
    return getattr(function, "__name__", type(function).__name__)


@dataclass(frozen=True)
class Tuning:
    plan: Plan
    objective: ObjectiveSpec
    warnings: list[str] = field(default_factory=list)  # about how the file was typed
