"""Trials as CSV, and the best values as a module for the board."""

import csv
import itertools
import json
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from compactopt.result import Result

from ..files import outputs
from ..journal.reader import Reader
from ..journal.records import Record
from ..journal.replay import verify_journal
from ..text.errors import CompactoptError
from ..text.wording import Labels, show
from .digest import flatten

_COLUMNS = ("trial", "cost", "violation", "failure", "seconds")


@contextmanager
def csv_writer(path: Path, labels: Labels | None = None) -> Iterator[Callable[[Record], None]]:
    """Gives a function that writes a trial. The mark at the file's start makes Excel read it as UTF-8."""
    names: list[str] = []
    measured: dict[str, None] = {}  # any trial may add a column, so the header is written last
    with tempfile.TemporaryFile("w+") as rows:

        def write(record: Record) -> None:
            values = flatten(record["params"])
            names[:] = names or values
            notes = {k: v for k, v in record.get("measurements", {}).items() if not isinstance(v, list)}
            measured.update(dict.fromkeys(notes))
            cells = [*map(record.get, _COLUMNS), *map(values.get, names), *map(notes.get, measured)]
            print(json.dumps(cells), file=rows)

        yield write
        title = (labels or Labels({})).title
        header = [
            *_COLUMNS,
            *(("params." if name.lower() in _COLUMNS else "") + title(name) for name in names),
        ]
        taken = {name.lower() for name in (*_COLUMNS, *names)}
        header += [("measurements." if name.lower() in taken else "") + name for name in measured]
        rows.seek(0)
        with (
            outputs.replacing(path) as draft,
            draft.open("w", newline="", encoding="utf-8-sig", errors="replace") as file,
        ):
            writer = csv.writer(file)
            for cells in itertools.chain([header], map(json.loads, rows)):
                writer.writerow([*map(_inert, cells), *[""] * (len(header) - len(cells))])


def write_csv(journal: Path, path: Path) -> None:
    """The trials that replay."""
    outputs.refuse_foreign(path, outputs.CSV)
    with csv_writer(path, Labels(Reader(journal).header["parameters"])) as write:
        verify_journal(journal, write)


def _inert(cell: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    is_formula = isinstance(cell, str) and (
        cell.lstrip().startswith(tuple("=+-@")) or cell[:1] in ("\t", "\r")
    )
    return f"'{cell}" if is_formula else cell


def write_config(result: Result, path: Path, force: bool = False, labels: Labels | None = None) -> None:
    if result.x is None:
        raise CompactoptError("no trial gave a cost, so there are no best values to export")
    if result.violation > 0:
        raise CompactoptError("the best values break the constraints, so they are not exported")
    outputs.refuse_foreign(path, outputs.CONFIG, force)
    lines = [f"{outputs.CONFIG.decode()}: cost {show(result.cost)} after {result.evaluations} trials."]
    for name, value in result.x.items():
        if not name.isidentifier():
            raise CompactoptError(f"the parameter {name!r} cannot be the name of a Python variable")
        unit = labels.unit(name) if labels else ""
        lines.append(f"{name} = {value!a}" + (f"  # {unit}" if unit else ""))
    with outputs.replacing(path) as draft:
        draft.write_text("\n".join(lines) + "\n", encoding="utf-8")
