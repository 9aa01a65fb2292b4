import argparse

from ..files import outputs
from ..study.jobs import Job
from ..study.plots import plot_convergence, refuse_foreign_plot
from ..study.problems import functions_of, pin_user_function
from ..study.runner import run_study
from ..study.summary import report
from ..text.errors import CompactoptError
from .options import add_force, add_workers, count


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "algorithms", nargs="+", metavar="ALGORITHM", help="such as auto or cde-light:restart=inherit"
    )
    parser.add_argument("--suite", default="cec2014", help="cec2014 (the default), bbob, sergio or imma")
    parser.add_argument("--functions", nargs="+", help="numbers or names (default: all), or file.py:function")
    parser.add_argument(
        "--bounds", nargs=2, type=float, metavar=("LOW", "HIGH"), help="for your own functions"
    )
    parser.add_argument("--dimensions", nargs="+", type=count, default=[10])
    parser.add_argument("--runs", type=count, default=10, help="seeds 1 to RUNS (default: 10)")
    parser.add_argument("--budget", type=count, help="evaluations (default: 5000 for each dimension)")
    parser.add_argument("--target", type=float, help="end a run once its error is this low")
    add_workers(parser)
    add_force(parser)


def execute(args: argparse.Namespace) -> None:
    own = [":" in function for function in args.functions or ()]
    if (any(own) or args.bounds) and not (own and all(own) and args.bounds):
        raise CompactoptError(
            "your own functions need --functions file.py:function and --bounds, and no others"
        )
    suite = "user:{}:{}".format(*args.bounds) if args.bounds else args.suite.lower()
    functions = [pin_user_function(name) for name in args.functions] if args.bounds else args.functions
    jobs = [
        Job(variant.lower(), suite, function, size, args.budget or 5000 * size, seed, args.target)
        for seed in range(1, args.runs + 1)
        for size in args.dimensions
        for function in functions or functions_of(suite)
        for variant in args.algorithms
    ]
    tables, plot = args.out / "tables.md", args.out / "convergence.png"
    outputs.refuse_foreign(tables, outputs.TABLES, args.force)
    refuse_foreign_plot(plot, args.force)
    results = run_study(jobs, args.out, args.workers, args.dask)
    text = report(results)
    with outputs.replacing(tables) as draft:
        draft.write_text(text + "\n", encoding="utf-8")
    print(text)
    plot_convergence(results, plot)
    print(f"\nwrote tables.md and convergence.png in {args.out}")
