import argparse
from pathlib import Path

from ..board.build import Build, build_package
from ..board.flash import flash
from ..link.port import Port
from ..link.profiles import load_profile
from ..simulators.target import open_target
from ..text.errors import CompactoptError
from .options import add_port


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_port(parser)
    parser.add_argument(
        "--via", choices=("mpremote", "ampy"), default="mpremote", help="what copies the files"
    )
    parser.add_argument("--plain", action="store_true", help="use plain Python kernels, not viper")
    parser.add_argument("--source", action="store_true", help="copy .py files, not .mpy")
    parser.add_argument("--to-folder", type=Path, help="only build, for --board, into this folder")


def execute(args: argparse.Namespace) -> None:
    profile = load_profile(args.board)
    if args.to_folder:
        if not profile:
            raise CompactoptError("--to-folder needs --board; `compactopt boards --profiles` lists them")
        if (args.to_folder / "compactopt").exists():
            raise CompactoptError(f"{args.to_folder / 'compactopt'} exists already")
        build = Build(
            not args.source, None if args.plain or args.source else profile.architecture, not args.plain
        )
        print(f"wrote {build_package(build, args.to_folder)}: {build}")
        return
    if args.port == "sim":
        raise CompactoptError("sim needs no flashing: it starts with the package in place")
    with open_target(args.port, args.firmware, install=False) as target:
        flash(Port(target.port, profile), print, args.via, args.plain, args.source)
