"""Runs through a faulty cable until it has had so many faults, and holds each run against an unbroken one."""

import argparse
import itertools
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from compactopt_host import make_tuning, run_tuning, verify_journal
from compactopt_host.journal.reader import Reader
from compactopt_host.simulators.unix_port import UnixPort

from .fault_proxy import FaultProxy

VARIANTS: tuple[tuple[dict[str, Any], int], ...] = (
    ({"algorithm": "auto"}, 3),
    ({"algorithm": "cde-light", "restart": "inherit"}, 40),  # a candidate takes three frames
    ({"algorithm": "auto", "noisy": True}, 10),
)


def observe(seed: int, journal: Path, port: str | None) -> tuple[list, list]:
    """What reached the rig, and what reached the journal."""
    options, size = VARIANTS[seed % len(VARIANTS)]
    measured = []

    def cost(x: list[float]) -> float | None:
        measured.append(x)
        return None if len(measured) % 11 == 0 else sum((value - 0.3) ** 2 for value in x)

    table = {"objective": {"python": cost}, "parameters": {"x": {"low": -1, "high": 1, "size": size}}}
    run_tuning(
        make_tuning(table | options | {"budget": 60, "seed": seed}), journal, port, say=lambda text: None
    )
    return measured, [(record["trial"], record["raw"], record["cost"]) for record in Reader(journal).trials()]


def campaign(wanted: int, first_seed: int = 0) -> tuple[Counter[str], int, list[int]]:
    """The faults by kind, the number of trials, and the seeds of runs that differ."""
    faults: Counter[str] = Counter()
    trials = 0
    wrong = []
    for seed in itertools.count(first_seed):
        with (
            tempfile.TemporaryDirectory() as folder,
            UnixPort() as board,
            FaultProxy(board, seed, 0.1) as proxy,
        ):
            broken = observe(seed, Path(folder, "broken"), proxy.port)
            if broken != observe(seed, Path(folder, "whole"), None) or not verify_journal(
                Path(folder, "broken")
            ):
                wrong.append(seed)
        faults += proxy.faults
        trials += len(broken[1])
        if faults.total() >= wanted:
            break
    return faults, trials, wrong


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    faults, trials, wrong = campaign(args.faults, args.seed)
    print(f"{faults.total()} faults in {trials} trials: {dict(faults)}")
    print(f"runs with a trial lost, doubled or wrong: {wrong or 'none'}")
    raise SystemExit(bool(wrong))


if __name__ == "__main__":
    main()
