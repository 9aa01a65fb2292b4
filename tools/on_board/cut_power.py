"""Runs on MicroPython's unix port: cuts a tuning off at each of its writes in turn, and lets it carry on."""

import os

from compactopt import standalone
from compactopt.storage import flash_log, store

if False:  # for type checkers
    from typing import Any

BOUNDS: dict = {
    "a": {"low": -1, "high": 1, "start": -0.5, "max_move": 0.4},
    "b": {"low": 0, "high": 1, "step": 0.1},
}
DAYS = ((9, False), (16, True))  # a budget, and whether it retries


class PowerCut(BaseException):
    pass


class Flash:
    """Stands in for `open` and `os`. Of the write that is cut, only `share` thirds arrive."""

    def __init__(self, writes: int, share: int) -> None:
        self.writes, self._share = writes, share
        self.stat, self.statvfs, self.getcwd = os.stat, os.statvfs, os.getcwd

    def __call__(self, path: str, mode: str) -> "Any":
        self._file = open(path, mode)  # noqa: SIM115
        self._pieces: list = []
        return self

    def write(self, data: "Any") -> None:
        self._pieces.append(bytes(data))

    def __enter__(self) -> "Flash":
        return self

    def __exit__(self, *_: object) -> None:
        self.writes -= 1
        data = b"".join(self._pieces)
        self._file.write(data if self.writes else data[: len(data) * self._share // 3])
        self._file.close()
        if not self.writes:
            raise PowerCut

    def rename(self, old: str, new: str) -> None:
        self._atomic(os.rename, old, new)

    def remove(self, path: str) -> None:
        self._atomic(os.remove, path)

    def _atomic(self, act: "Any", *paths: str) -> None:
        self.writes -= 1
        if self.writes or self._share > 1:
            act(*paths)
        if not self.writes:
            raise PowerCut


def _with_tune(cost: "Any", options: dict) -> bool:
    for budget, retry in DAYS:
        while True:
            try:
                result = standalone.tune(cost, BOUNDS, retry=retry, budget=budget, **options)
                break
            except PowerCut:
                retry = retry and not any(frame[0] == flash_log.CHANGE for frame in _frames(""))
    return standalone.best_values() == result.x


def _with_tuner(cost: "Any", options: dict) -> bool:
    """One trial a wake, over three rounds. The standing answer must hold until a round has ended."""
    standing, is_kept = None, True
    while True:
        try:
            tuner = standalone.Tuner(BOUNDS, budget=7, **options)
            if not tuner.done:
                is_kept &= not tuner.round or standalone.best_values() == standing
                tuner.tell(cost(**tuner.ask()))
                continue
            standing = standalone.best_values()
            is_kept &= standing == tuner.result.x
            if tuner.round == 2:
                return is_kept
            tuner.retune()
        except PowerCut:
            pass


def tuned(flash: Flash, seed: int, options: dict, wakes: bool) -> tuple:
    """The number of measurements, the logs' trials, and whether the best values are kept."""
    seen = []

    def cost(a: float, b: float) -> "dict | None":
        seen.append(a)
        return None if int(a * 1e4) % 7 == 0 else {"cost": abs(a - 0.3) + b, "heat": a, "y": [a, b]}

    flash_log.open = store.os = flash  # type: ignore[attr-defined, assignment]
    options = dict(options, seed=seed, count_refused=False, limits={"heat": {"max": 0.2}})
    kept = (_with_tuner if wakes else _with_tune)(cost, dict(options, feasible=lambda a, b: b > 0.15))
    frames = _frames("") + (_frames(".last") if wakes else [])
    trials = [data[:4] + data[8:] for kind, data, _, _ in frames if kind == flash_log.TRIAL]  # with no time
    for name in os.listdir():
        if name.startswith("tuning.log"):
            os.remove(name)
    return len(seen), trials, kept


def _frames(ending: str) -> list:
    with open("tuning.log" + ending, "rb") as file:
        return list(flash_log.frames(file))


def cut_everywhere(seed: int, noisy: bool, wakes: bool = False) -> tuple:
    """The number of cuts, and those after which a trial was lost, doubled or wrong."""
    unbroken, options = Flash(0, 0), {"noisy": noisy}
    measured, trials, kept = tuned(unbroken, seed, options, wakes)
    cuts = [(write, share) for write in range(1, 1 - unbroken.writes) for share in range(4)]
    wrong = [] if kept else [(seed, 0, 0)]
    for cut in cuts:
        found = tuned(Flash(*cut), seed, options, wakes)
        if not (0 <= found[0] - measured <= 1 and found[1] == trials and found[2]):
            wrong.append((seed,) + cut)
    return len(cuts), wrong
