import argparse
from importlib.resources import files
from pathlib import Path

from ..text.errors import CompactoptError

_NAMES = ("tuning.toml", "rig.py")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, nargs="?", default=Path())


def execute(args: argparse.Namespace) -> None:
    for name in _NAMES:
        if (args.folder / name).exists():
            raise CompactoptError(f"{args.folder / name} exists already, so nothing was written")
    args.folder.mkdir(parents=True, exist_ok=True)
    for name in _NAMES:
        (args.folder / name).write_bytes(files(__package__).joinpath(f"{name}.template").read_bytes())
        print(f"wrote {args.folder / name}")
    print(f"next: compactopt run {args.folder / 'tuning.toml'} --port sim")
