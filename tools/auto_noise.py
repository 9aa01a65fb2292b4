"""Regret on noisy rigs after 30, 60 and 120 trials, in per cent: the geometric mean over rigs and seeds.

The peers need the `peers` extra, and take over an hour. Their runs are kept in --out, and not made again.
"""

import argparse
import json
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean

from compactopt_host.text.tables import markdown

from . import noisy_peers as peers
from .plants import HELD_OUT, TUNING, Rig

BUDGETS = (30, 60, 120)
OURS = {
    "auto, noisy": partial(peers.each_budget, partial(peers.ours, noisy=True)),
    "the same, revision 1": partial(peers.each_budget, partial(peers.ours, noisy=True, revision=1)),
}
METHODS: dict[str, Callable[..., list[float]]] = OURS | {
    "Optuna GP": partial(peers.optuna, "GPSampler"),
    "Optuna TPE": partial(peers.optuna, "TPESampler"),
    "PyBADS": partial(peers.each_budget, peers.pybads),
    "pycma": partial(peers.each_budget, peers.pycma),
    "random search": partial(peers.each_budget, peers.random_search),
}
Case = tuple[str, str, int]  # method, rig, seed


def regrets(case: Case) -> list[float]:
    method, name, seed = case
    return METHODS[method](partial(Rig, name, seed), BUDGETS, seed)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--seeds", nargs=2, type=int, default=(1, 10), metavar=("FIRST", "LAST"))
    parser.add_argument("--tuning", action="store_true", help="use the rigs that are for tuning")
    parser.add_argument("--out", type=Path, default=Path("out/noise.jsonl"))
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    rigs = list(TUNING if args.tuning else HELD_OUT)
    seeds = range(args.seeds[0], args.seeds[1] + 1)
    cases = [(method, name, seed) for seed in seeds for name in rigs for method in args.methods]
    args.out.parent.mkdir(parents=True, exist_ok=True)
    with args.out.open("a+") as store, ProcessPoolExecutor(args.workers) as pool:
        store.seek(0)
        results = {tuple(case): figures for case, figures in map(json.loads, store)}
        missing = [case for case in cases if case not in results]
        for case, figures in zip(missing, pool.map(regrets, missing), strict=True):
            results[case] = figures
            if case[0] not in OURS:
                print(json.dumps([case, figures]), file=store, flush=True)

    groups: dict[tuple[str, str | None], list[list[float]]] = defaultdict(list)
    for case in cases:
        groups[case[0], None].append(results[case])
        groups[case[0], case[1]].append(results[case])

    def means(method: str, name: str | None = None) -> list[str]:
        return [f"{100 * geometric_mean(column):.2f}" for column in zip(*groups[method, name], strict=True)]

    print(markdown(["method", *(f"{n} trials" for n in BUDGETS)], [[m, *means(m)] for m in args.methods]))
    print()
    print(markdown(["at 60 trials", *rigs], [[m, *(means(m, n)[1] for n in rigs)] for m in args.methods]))


if __name__ == "__main__":
    main()
