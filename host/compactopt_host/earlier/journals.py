"""The measurements in a journal, without what its own limits made of them."""

from collections.abc import Iterator
from pathlib import Path

from compactopt.run.limits import excesses
from compactopt.run.observation import Observation

from ..journal.reader import Reader
from ..journal.records import Record, is_sound_trial
from ..text.errors import CompactoptError
from ..text.wording import Labels
from ..tuning.model import Plan, observation_of
from .headings import check_unit
from .spreadsheet import Row


def journal_rows(path: Path, plan: Plan) -> Iterator[Row]:
    reader = Reader(path)
    if not reader.header_sealed:
        raise CompactoptError(f"the header of {path} was changed after it was written")
    for name in plan.parameters:
        check_unit(
            path, name, Labels(reader.header["parameters"]).unit(name), Labels(plan.parameters).unit(name)
        )
    limits = reader.header.get("limits", {})
    for number, row in enumerate(reader.header.get("known", []), 1):
        yield f"its earlier row {number}", (row["params"], _without_limits(row, limits))
    for record, sealed in reader.records():
        if "trial" in record:
            sound = sealed and is_sound_trial(record)
            found = (record["params"], _without_limits(record, limits)) if sound else "its checksum is wrong"
            yield f"trial {record['trial']}", found
    if reader.torn:
        yield "its last line", "it is cut short or damaged"


def _without_limits(row: Record, limits: Record) -> Observation:
    """The new run has its own."""
    found = observation_of(row)
    if "reading" in row:  # it failed only for want of a measurement that a limit named
        return Observation((0.0, row["reading"]), None, (), found.measurements)
    if not found.ranked:
        return found
    if "margins" in row:
        own = row["margins"][len(limits) :]
    else:
        try:
            own = [row.get("violation", 0) - sum(excesses(limits, found.measurements or {}).values())]
        except ValueError:
            own = [row.get("violation", 0)]
        own = own * (own[0] > 1e-6 * row.get("violation", 0))  # else it is a board's rounding
    return Observation((sum(max(0.0, x) for x in own) + 0.0, row["cost"]), None, own, found.measurements)
