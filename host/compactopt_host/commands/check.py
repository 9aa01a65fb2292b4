import argparse

from ..link.port import Port
from ..link.profiles import load_profile
from ..run.acceptance import check_board
from ..simulators.target import open_target
from ..text.wording import printable
from .options import add_port


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port(parser)
    parser.epilog = (
        "It stops the board's program, touches no pin and writes no file. Exit status 1 is a failure."
    )


def execute(args: argparse.Namespace) -> int:
    passed = True
    with open_target(args.port, args.firmware) as target:
        print("```")
        try:
            for title, finding, good in check_board(Port(target.port, load_profile(args.board)), target.note):
                print(f"{title + ':':<19}{'' if good else 'FAILED: '}{printable(finding)}", flush=True)
                passed &= good
            print(f"{'result:':<19}{'passed' if passed else 'FAILED'}")
        finally:
            print("```")
    return 0 if passed else 1
