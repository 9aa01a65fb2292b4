"""Runs on MicroPython's unix port: cuts `tune` off at each of its writes in turn, and lets it carry on."""

import os

from compactopt import standalone
from compactopt.storage import flash_log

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
    """Stands in for `open`. Of the write that is cut, only `share` thirds arrive."""

    def __init__(self, writes: int, share: int) -> None:
        self.writes, self._share = writes, share

    def __call__(self, path: str, mode: str) -> "Any":
        if "r" in mode:
            return open(path, mode)
        self._file = open(path, mode)  # noqa: SIM115
        return self

    def write(self, data: "Any") -> None:
        self.writes -= 1
        self._file.write(data if self.writes else data[: len(data) * self._share // 3])
        if not self.writes:
            raise PowerCut

    def __enter__(self) -> "Flash":
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()


def tuned(flash: Flash, seed: int, noisy: bool) -> tuple:
    """The number of measurements, the log's trials, and whether the best values are kept."""
    seen = []

    def cost(a: float, b: float) -> "dict | None":
        seen.append(a)
        return None if int(a * 1e4) % 7 == 0 else {"cost": abs(a - 0.3) + b, "heat": a, "y": [a, b]}

    standalone.open = flash_log.open = flash  # type: ignore[attr-defined]
    options: dict = {"seed": seed, "noisy": noisy, "count_refused": False, "limits": {"heat": {"max": 0.2}}}
    for budget, retry in DAYS:
        while True:
            try:
                result = standalone.tune(
                    cost, BOUNDS, feasible=lambda a, b: b > 0.15, retry=retry, budget=budget, **options
                )
                break
            except PowerCut:
                retry = retry and not any(kind == flash_log.CHANGE for kind, _ in _records())
    trials = [record[1:] for kind, record in _records() if kind == flash_log.TRIAL]
    kept = standalone.best_values() == result.x
    for name in os.listdir():
        if name.startswith("tuning.log"):
            os.remove(name)
    return len(seen), trials, kept


def _records() -> list:
    with open("tuning.log", "rb") as file:
        return list(flash_log.frames(file))


def cut_everywhere(seed: int, noisy: bool) -> tuple:
    """The number of cuts, and those after which a trial was lost, doubled or wrong."""
    unbroken = Flash(0, 0)
    measured, trials, _ = tuned(unbroken, seed, noisy)
    cuts = [(write, share) for write in range(1, 1 - unbroken.writes) for share in range(4)]
    wrong = []
    for cut in cuts:
        found = tuned(Flash(*cut), seed, noisy)
        if not (0 <= found[0] - measured <= (cut[1] < 3) and found[1] == trials and found[2]):
            wrong.append((seed,) + cut)
    return len(cuts), wrong
