"""Trials as CSV, and the best values as a module for the board."""

import csv
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from compactopt.result import Result

from .. import outputs
from ..errors import CompactoptError
from ..journal.records import Record
from ..journal.replay import verify_journal
from ..wording import show
from .digest import flatten

_COLUMNS = ("trial", "cost", "violation", "failure", "seconds")


@contextmanager
def csv_writer(path: Path) -> Iterator[Callable[[Record], None]]:
    """Gives a function that writes a trial. The mark at the file's start makes Excel read it as UTF-8."""
    with (
        outputs.replacing(path) as draft,
        draft.open("w", newline="", encoding="utf-8-sig", errors="replace") as file,
    ):
        writer = csv.writer(file)

        def write(record: Record) -> None:
            values = flatten(record["params"])
            if record["trial"] == 1:
                writer.writerow(
                    [*_COLUMNS, *(f"params.{name}" if name in _COLUMNS else name for name in values)]
                )
            writer.writerow(map(_inert, [*map(record.get, _COLUMNS), *values.values()]))

        yield write


def write_csv(journal: Path, path: Path) -> None:
    """The trials that replay."""
    outputs.refuse_foreign(path, outputs.CSV)
    with csv_writer(path) as write:
        verify_journal(journal, write)


def _inert(cell: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    is_formula = isinstance(cell, str) and (
        cell.lstrip().startswith(tuple("=+-@")) or cell[:1] in ("\t", "\r")
    )
    return f"'{cell}" if is_formula else cell


def write_config(result: Result, path: Path, force: bool = False) -> None:
    if result.x is None:
        raise CompactoptError("no trial gave a cost, so there are no best values to export")
    if result.violation > 0:
        raise CompactoptError("the best values break the constraints, so they are not exported")
    outputs.refuse_foreign(path, outputs.CONFIG, force)
    lines = [f"{outputs.CONFIG.decode()}: cost {show(result.cost)} after {result.evaluations} trials."]
    for name, value in result.x.items():
        if not name.isidentifier():
            raise CompactoptError(f"the parameter {name!r} cannot be the name of a Python variable")
        lines.append(f"{name} = {value!a}")
    with outputs.replacing(path) as draft:
        draft.write_text("\n".join(lines) + "\n", encoding="utf-8")
