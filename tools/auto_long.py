"""Long budgets on CEC 2014, 5000·D evaluations: `auto` against the published RIcDE."""

import argparse
from pathlib import Path

from compactopt_host.study.jobs import Job
from compactopt_host.study.published import cec2014
from compactopt_host.study.runner import run_study
from compactopt_host.study.statistics import Summary, error_ratio, z_score
from compactopt_host.study.summary import samples
from compactopt_host.tables import markdown


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dimensions", nargs="+", type=int, choices=(10, 50), default=[10, 50])
    parser.add_argument("--out", type=Path, default=Path("out/study"))
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    rows = []
    for size in args.dimensions:
        seeds = range(1, 16 if size == 10 else 6)
        for variant in ("auto", "cde-light:restart=inherit"):
            jobs = [
                Job(variant, "cec2014", str(f), size, 5000 * size, s) for s in seeds for f in range(1, 31)
            ]
            pairs = {
                job.function: (Summary.of(errors), cec2014()["cde-light", "inherit", size, job.function])
                for job, errors in samples(run_study(jobs, args.out, args.workers)).items()
            }
            better = sum(z_score(*pair) < -3 for pair in pairs.values())
            worse = ", ".join(f"f{function}" for function, pair in pairs.items() if z_score(*pair) > 3)
            ratio = error_ratio(list(pairs.values()))
            rows.append((variant, size, len(seeds), f"{ratio:.3f}", better, worse or "none"))
    print(markdown(("algorithm", "D", "runs", "error ratio", "better on", "worse on"), rows))


if __name__ == "__main__":
    main()
