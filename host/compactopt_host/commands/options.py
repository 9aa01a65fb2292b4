"""Arguments that several commands share."""

import argparse
from pathlib import Path
from typing import Any


def add_port(parser: argparse.ArgumentParser, default: str = "auto") -> None:
    parser.add_argument(
        "--port",
        default=default,
        help=f"auto, a device name, a pyserial URL, sim or pico-emu (default: {default})",
    )
    parser.add_argument("--board", help="a profile's name or .toml file (default: by USB id)")
    parser.add_argument("--firmware", type=Path, help="the .uf2 image for pico-emu")


def add_earlier(parser: argparse.ArgumentParser, purpose: str) -> None:
    many: dict[str, Any] = {"action": "append", "default": []}
    parser.add_argument("--from", dest="earlier", type=Path, metavar="FILE", help=purpose, **many)
    heading = "the CSV file's heading for a parameter, a limit or the cost"
    parser.add_argument("--column", type=_pair, metavar="NAME=HEADING", help=heading, **many)
    value = "the value that a parameter had in the rows that lack it"
    parser.add_argument("--fill", type=_pair, metavar="NAME=VALUE", help=value, **many)


def _pair(text: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not (name and value):
        raise argparse.ArgumentTypeError(f"{text!r} needs a name, an equals sign, and what goes with it")
    return name, value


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
