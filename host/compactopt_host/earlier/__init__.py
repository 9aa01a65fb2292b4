"""Earlier measurements, from journals and spreadsheets, for a new run to begin from."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from compactopt.run.limits import excesses
from compactopt.run.outcome import REFUSED, read_outcome
from compactopt.space.described import Space
from compactopt.space.known import MOST_ROWS, encode

from ..files.outputs import is_journal
from ..journal.reader import Reader
from ..journal.records import Record, is_sound_trial
from ..text.errors import CompactoptError
from ..tuning.model import Plan
from .spreadsheet import Row, spreadsheet_rows

MOST_VALUES = 200_000  # rows times variables; they all go in the journal's first line
_NAMED = 10


def with_earlier(
    plan: Plan, files: Iterable[Path], known: Iterable[tuple[dict[str, Any], Any]], say: Callable[[str], None]
) -> Plan:
    """The plan with every row that fits. The others are counted and named."""
    sources = [(str(path), _rows_of(path, plan)) for path in files]
    if given := list(_given_rows(known)):
        sources.append(("known", iter(given)))
    space, kept = Space(plan.parameters), list(plan.known)
    most = min(MOST_ROWS, MOST_VALUES // space.size)
    for source, rows in sources:
        had = Counter(map(_identity, kept))
        before, faults = len(kept), []
        for label, row in _without_last_failures(rows, most, source):
            try:
                fitted = _fitted(row, plan, space)
            except ValueError as error:
                faults.append(f"{label}: {error}")
                continue
            had[_identity(fitted)] -= 1
            if had[_identity(fitted)] >= 0:
                faults.append(f"{label}: another file has it too")
            else:
                kept.append(fitted)
        if len(kept) > most:
            raise _too_many(source, most)
        say(
            f"{source}: {len(kept) - before} earlier measurements"
            + (f"; {len(faults)} left out:" if faults else "")
        )
        for fault in faults[:_NAMED]:
            say(f"  {fault}")
        if faults[_NAMED:]:
            say("  and " + ", ".join(fault.partition(":")[0] for fault in faults[_NAMED:]))
    if sources and not kept:
        raise CompactoptError("no earlier measurement fits this tuning. Mend that, or leave out --from")
    return replace(plan, known=kept)


def _too_many(source: str, most: int) -> CompactoptError:
    return CompactoptError(
        f"{source}: the limit for this tuning is {most:,} earlier rows in all. Give a CSV of fewer"
    )


def _identity(row: Record) -> str:
    return repr((sorted(row["params"].items()), row["cost"]))


def _without_last_failures(rows: Iterator[Row], most: int, source: str) -> list[Row]:
    """A failure teaches where not to go, unless the rig never worked again after it."""
    found: list[Row] = []
    for label, row in rows:
        if isinstance(row, str) or row.get("failure") != REFUSED:  # a refusal is no measurement
            found.append((label, row))
        if len(found) > most:
            raise _too_many(source, most)
    for at, (label, row) in reversed(list(enumerate(found))):
        if not isinstance(row, str):
            if row["cost"] is not None:
                break
            found[at] = label, "it failed, and no trial after it worked"
    return found


def _fitted(row: Record | str, plan: Plan, space: Space) -> Record:
    if isinstance(row, str):
        raise ValueError(row)
    encode(space, row["params"])
    fitted = {
        "params": {name: row["params"][name] for name in plan.parameters if name in row["params"]},
        "cost": row["cost"],
    }
    notes = row.get("measurements", {})
    if row["cost"] is not None:
        excess = sum(excesses(plan.limits, notes).values())
        if violation := max(row.get("at least", 0), row.get("violation", 0) + excess):
            fitted["violation"] = violation
    if scalars := {name: value for name, value in notes.items() if not isinstance(value, list)}:
        fitted["measurements"] = scalars
    return fitted


def _rows_of(path: Path, plan: Plan) -> Iterator[Row]:
    try:
        yield from _journal_rows(path) if is_journal(path) else spreadsheet_rows(path, plan)
    except OSError as error:
        raise CompactoptError(f"cannot read {path}: {error.strerror}") from error


def _journal_rows(path: Path) -> Iterator[Row]:
    reader = Reader(path)
    if not reader.header_sealed:
        raise CompactoptError(f"the header of {path} was changed after it was written")
    limits = reader.header.get("limits", {})
    for number, row in enumerate(reader.header.get("known", []), 1):
        yield f"its earlier row {number}", _without_limits(row, limits)
    for record, sealed in reader.records():
        if "trial" in record:
            sound = sealed and is_sound_trial(record)
            yield (
                f"trial {record['trial']}",
                _without_limits(record, limits) if sound else "its checksum is wrong",
            )
    if reader.torn:
        yield "its last line", "it is cut short or damaged"


def _without_limits(row: Record, limits: Record) -> Record:
    """The new run has its own."""
    try:
        excess = sum(excesses(limits, row.get("measurements", {})).values())
    except ValueError:
        return row
    return row | {"violation": max(0, row.get("violation", 0) - excess)}


def _given_rows(known: Iterable[tuple[dict[str, Any], Any]]) -> Iterator[Row]:
    for number, (params, cost) in enumerate(known):
        notes: Record = {}
        pair, fault = read_outcome(cost, notes)
        values = {
            name: value.tolist() if hasattr(value, "tolist") else value for name, value in params.items()
        }
        row = {
            "params": values,
            "cost": pair and pair[1],
            "violation": pair[0] if pair else 0,
            "measurements": notes,
        }
        yield f"row {number}", fault if fault and cost is not None else row
