"""Trials as CSV, and the best values as a module for the board."""

import csv
import itertools
import json
import tempfile
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from compactopt.result import Result

from ..earlier.cells import as_exported
from ..earlier.headings import OUR_COLUMNS as _COLUMNS
from ..earlier.headings import OWN_VIOLATION
from ..files import outputs
from ..journal.reader import Reader
from ..journal.records import Record
from ..journal.replay import verify_journal
from ..text.errors import CompactoptError
from ..text.wording import Labels, show_cost
from .digest import flatten


@contextmanager
def csv_writer(
    path: Path, labels: Labels | None = None, limits: Collection[str] = ()
) -> Iterator[Callable[[Record], None]]:
    """Gives a function that writes a trial. The mark at the file's start makes Excel read it as UTF-8."""
    labels = labels or Labels({})
    names: list[str] = []
    measured: dict[str, None] = {}  # any trial may add a column, so the header is written last
    with tempfile.TemporaryFile("w+") as rows:

        def write(record: Record) -> None:
            values = flatten(record["params"])
            names[:] = names or values
            notes = _numbers(record, limits)
            measured.update(dict.fromkeys(notes))
            cells = [_inert(record.get(column)) for column in _COLUMNS]
            cells += [_inert(values.get(name), labels.spec(name).get("choices", ())) for name in names]
            print(json.dumps([*cells, *map(notes.get, measured)]), file=rows)

        yield write
        header = [
            *_COLUMNS,
            *(("params." * (name.lower() in _COLUMNS)) + labels.title(name) for name in names),
        ]
        taken = {name.lower() for name in (*_COLUMNS, *names, *header, OWN_VIOLATION)}
        for name in measured:
            is_plain = name and name[0].isalnum() and name.lower() not in taken
            is_plain = is_plain and not name.startswith(("measurements.", "params."))
            header.append(name if is_plain else f"measurements.{name}" if name else OWN_VIOLATION)
        rows.seek(0)
        with (
            outputs.replacing(path) as draft,
            draft.open("w", newline="", encoding="utf-8-sig", errors="replace") as file,
        ):
            writer = csv.writer(file)
            for cells in itertools.chain([header], map(json.loads, rows)):
                writer.writerow([*cells, *[""] * (len(header) - len(cells))])


def _numbers(record: Record, limits: Collection[str]) -> dict[str, Any]:
    """What a new run needs to work out its own violations too. The objective's own has no name."""
    numbers = {}
    for name, value in record.get("measurements", {}).items():
        if not isinstance(value, list):
            numbers[name] = value
        elif name in limits and value and None not in value:
            numbers |= {f"{name}.min": min(value), f"{name}.max": max(value)}
    own = sum(max(0, margin) for margin in record.get("margins", [])[len(limits) :])
    return numbers | ({"": own} if limits and own else {})


def write_csv(journal: Path, path: Path) -> None:
    """The trials that replay."""
    outputs.refuse_foreign(path, outputs.CSV)
    header = Reader(journal).header
    with csv_writer(path, Labels(header["parameters"]), header.get("limits", ())) as write:
        verify_journal(journal, write)


def _inert(cell: Any, choices: Collection[Any] = ()) -> Any:
    return as_exported(cell, choices) if isinstance(cell, str) else cell


def write_config(result: Result, path: Path, force: bool = False, labels: Labels | None = None) -> None:
    if result.x is None:
        raise CompactoptError("no trial gave a cost, so there are no best values to export")
    if result.violation > 0:
        raise CompactoptError("the best values break the constraints, so they are not exported")
    outputs.refuse_foreign(path, outputs.CONFIG, force)
    lines = [f"{outputs.CONFIG.decode()}: cost {show_cost(result)} after {result.evaluations} trials."]
    if not result.finished:
        lines.append("# The run is unfinished, so these values are not final.")
    if result.is_start:
        lines.append("# They are the start's, as no gain over it was shown.")
    for name, value in result.x.items():
        if not name.isidentifier():
            raise CompactoptError(f"the parameter {name!r} cannot be the name of a Python variable")
        unit = labels.unit(name) if labels else ""
        lines.append(f"{name} = {value!a}" + (f"  # {unit}" if unit else ""))
    with outputs.replacing(path) as draft:
        draft.write_text("\n".join(lines) + "\n", encoding="utf-8")
