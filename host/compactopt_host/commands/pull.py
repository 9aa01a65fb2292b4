import argparse
import tempfile
from pathlib import Path

from ..board import tools
from ..journal.from_flash import journal_from_log
from ..journal.writer import refuse_existing
from ..link.discovery import only_board
from ..text.errors import CompactoptError
from .verify import announce


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "log", nargs="?", default="tuning.log", help="its path on the board (default: tuning.log)"
    )
    parser.add_argument("--journal", type=Path, default=Path("run.jsonl"), help="(default: run.jsonl)")
    parser.add_argument("--port", default="auto", help="auto, a device name or a pyserial URL")
    parser.add_argument("--local", action="store_true", help="the log is a file on this laptop")
    parser.epilog = "It stops the board's program, and leaves the log there. Reset the board to carry on."


def execute(args: argparse.Namespace) -> int:
    refuse_existing(args.journal)
    if args.port in ("sim", "pico-emu") and not args.local:
        raise CompactoptError(
            f"--port {args.port} starts a new board with no log. Name a real port, or a file with --local"
        )
    with tempfile.TemporaryDirectory() as folder:
        log = Path(args.log) if args.local else Path(folder) / "log"
        if not args.local:
            tools.download(only_board() if args.port == "auto" else args.port, args.log, log)
        verdict = journal_from_log(log, args.journal)
    print(f"wrote {args.journal}")
    return announce(verdict)
