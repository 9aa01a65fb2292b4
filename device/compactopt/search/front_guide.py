"""Drives the search for a front. No trial is kept back to confirm: the model pools all of them."""

from .guide import Guide

if False:  # for type checkers
    from typing import Any

    from ..hints import Point, Slices
    from . import Search
    from .events import Observation


class FrontGuide(Guide):
    HAS_FRONT = True
    strategy: "Any"

    def __init__(self, run: "Search", strategy: "Any", noisy: bool) -> None:
        super().__init__(run, strategy, noisy)
        self.is_settled = False  # the model has taken in every trial

    def plan(self) -> None:
        pass

    def observe(self, observation: "Observation") -> None:
        super().observe(observation)
        self.intake.margins, self.is_settled = _values(observation), False

    def learn(self, point: "Point", observation: "Observation") -> None:
        self.intake.earlier.append((point, observation.ranked, _values(observation)))

    def settle(self) -> bool:
        """One slice of taking in the last trial, even if the run is done. True while more remains."""
        return not (self.is_settled or self._run.is_waiting()) and self.think()

    def _step(self) -> "Slices":
        run, intake = self._run, self.intake
        while True:
            if run.evaluations:
                self._file(run.cost)
            intake.must_fit = bool(run.move_limit)
            while intake.digest.send(None):
                yield True
            self.is_settled = True
            yield True
            while self.strategy.propose.send(None):
                yield True
            if run.move_limit:
                run.move_limit.clip(run.trial)
            yield False


def _values(observation: "Observation") -> list:
    return [observation.second] + list(observation.margins)
