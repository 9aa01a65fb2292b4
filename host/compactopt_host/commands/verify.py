import argparse
from pathlib import Path

from ..journal.replay import Verdict, verify_journal
from ..text.wording import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("journal", type=Path)
    parser.epilog = "Exit status: 0 agrees, 1 differs, 2 cannot be read, 3 breaks off."


def execute(args: argparse.Namespace) -> int:
    return announce(verify_journal(args.journal))


def announce(verdict: Verdict) -> int:
    """Print it, and return the exit status."""
    print(f"{'verified' if verdict else 'NOT verified'}: {printable(verdict.message)}")
    return 0 if verdict else 3 if verdict.agrees else 1
