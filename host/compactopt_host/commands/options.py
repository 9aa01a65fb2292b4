"""Arguments that several commands share."""

import argparse
from pathlib import Path


def add_port(parser: argparse.ArgumentParser, default: str = "auto") -> None:
    parser.add_argument(
        "--port",
        default=default,
        help=f"auto, a device name, a pyserial URL, sim or pico-emu (default: {default})",
    )
    parser.add_argument("--board", help="a profile's name or .toml file (default: by USB id)")
    parser.add_argument("--firmware", type=Path, help="the .uf2 image for pico-emu")


def add_workers(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, default=Path("out/study"), help="where runs are stored and resumed"
    )
    parser.add_argument("--workers", type=count, help="processes (default: one for each core)")
    parser.add_argument("--dask", metavar="ADDRESS", help="use this Dask scheduler instead")


def count(text: str) -> int:
    value = float(text)
    if not (value >= 1 and value.is_integer()):
        raise argparse.ArgumentTypeError(f"{text} is not a whole number of at least 1")
    return int(value)


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--force", action="store_true", help="replace files that compactopt did not write")
