import argparse
import itertools
from pathlib import Path

from .. import demo
from ..report.page import write_report
from ..run.progress import Progress, summary
from ..run.session import run_tuning
from ..text.wording import Labels
from ..tuning.reader import load_tuning
from .options import add_port
from .verify import announce


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port(parser, default="sim")
    parser.add_argument("--out", type=Path, default=Path("out"), help="folder for the journal and the report")


def execute(args: argparse.Namespace) -> int:
    tuning = load_tuning(Path(demo.__file__).with_name("tuning.toml"))
    journals = (args.out / f"demo-{number}.jsonl" for number in itertools.count(1))
    journal = next(path for path in journals if not (path.exists() or path.with_suffix(".html").exists()))
    progress = Progress()
    progress.say("Tuning the PID gains of a simulated motor, whose speed sensor is noisy.")
    result = run_tuning(
        tuning,
        journal,
        args.port,
        board=args.board,
        firmware=args.firmware,
        on_trial=progress.on_trial,
        say=progress.say,
    )
    progress.say(summary(result, Labels(tuning.plan.parameters), tuning.plan))
    page = journal.with_suffix(".html")
    status = announce(write_report(journal, page))
    print(f"report: {page.resolve().as_uri()}")
    return status
