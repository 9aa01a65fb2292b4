import argparse

from ..link.port import Port
from ..link.profiles import load_profile
from ..link.takeover import WATCHDOG, blaming_the_watchdog
from ..run.acceptance import check_board
from ..simulators.target import open_target
from ..text.wording import printable
from .options import add_port


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port(parser)
    parser.epilog = (
        "It stops main.py, switches off pins that were pulsing, and leaves plain outputs as they are. "
        "It writes no file. Exit status 1 is a failure."
    )


def execute(args: argparse.Namespace) -> int:
    passed = True
    with open_target(args.port, args.firmware) as target:
        port = Port(target.port, load_profile(args.board))
        print("```")
        try:
            with blaming_the_watchdog(port):
                for title, finding, good in check_board(port, target.note):
                    print(f"{title + ':':<19}{'' if good else 'FAILED: '}{printable(finding)}", flush=True)
                    passed &= good
            if port.has_watchdog and not passed:
                print(f"{'note:':<19}{WATCHDOG}")
            print(f"{'result:':<19}{'passed' if passed else 'FAILED'}")
        finally:
            print("```")
    return 0 if passed else 1
