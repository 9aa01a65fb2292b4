import argparse
import keyword
from pathlib import Path

from ..export.module import ALGORITHMS, MARK, compiled, source_of
from ..files.outputs import refuse_foreign, replacing
from ..link.profiles import load_profile
from ..text.errors import CompactoptError
from ..text.variants import parse_variant


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "algorithm", help=f"{' or '.join(ALGORITHMS)}, with any settings, as in cde-light:f=0.7"
    )
    parser.add_argument("--board", help="a profile's name or file, for which to compile the kernels")
    parser.add_argument(
        "--plain", action="store_true", help="no machine code: smaller, slower, for any board"
    )
    parser.add_argument("--out", type=Path, required=True, help="NAME.mpy, or NAME.py for source")
    parser.add_argument("--force", action="store_true", help="replace a file that compactopt did not write")


def execute(args: argparse.Namespace) -> None:
    settings = parse_variant(args.algorithm)
    algorithm = settings.pop("algorithm")
    profile, out = load_profile(args.board), args.out
    if out.suffix not in (".py", ".mpy") or not out.stem.isidentifier() or keyword.iskeyword(out.stem):
        raise CompactoptError(
            f"--out must be NAME.mpy or NAME.py, with a name that can be imported, not {out}"
        )
    if "restart" in settings:
        raise CompactoptError("restart is given to Optimizer on the board, not at export")
    if out.suffix == ".py":
        data = source_of(algorithm, settings, args.plain).encode()
    elif args.plain or profile:
        data = compiled(algorithm, settings, profile.architecture if profile and not args.plain else None)
    else:
        raise CompactoptError(
            "a .mpy needs --board or --plain; `compactopt boards --profiles` lists the boards"
        )
    refuse_foreign(out, b"(?s).{2,20}" + MARK.encode(), args.force)
    with replacing(out) as draft:
        draft.write_bytes(data)
    print(f"wrote {out}, {len(data):,} bytes. Copy it to the board, and: from {out.stem} import Optimizer")
