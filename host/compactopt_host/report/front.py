"""The rows in which the console and the page show the front of two goals."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from compactopt.result import Result
from compactopt.search.front_verdict import Member

from ..journal.records import Record
from ..text.errors import CompactoptError
from ..text.tables import aligned
from ..text.wording import Labels, printable, show_params, show_within


@dataclass(frozen=True)
class Shown:
    """A member, with its number as `try --point` takes it. The start and a lone answer have none."""

    number: int
    member: Member
    label: str
    note: str

    def estimates(self) -> list[str]:
        return [show_within(value, self.member.intervals[name]) for name, value in self.member.values.items()]


def shown_members(result: Result) -> list[Shown]:
    rows = []
    for number, member in enumerate(result.front, 1):
        notes = ["balanced"] * (member is result.balanced) + ["the start"] * (member.x == result.start_x)
        rows.append(Shown(number, member, str(number), ", ".join(notes)))
    if result.balanced and not result.front:
        rows.append(Shown(0, result.balanced, "nearest", ""))
    if result.at_start and all(row.member.x != result.start_x for row in rows):
        rows.append(Shown(0, result.at_start, "start", ""))
    return rows


def member_of(result: Result, number: int) -> Member:
    if not result.front:
        raise CompactoptError(
            "the run has no front. That takes two [goals], and trials inside any limits and `worst`"
        )
    if number > len(result.front):
        raise CompactoptError(f"the front has {len(result.front)} points, so there is no point {number}")
    return result.front[number - 1]


def front_table(result: Result, labels: Labels) -> list[str]:
    rows = shown_members(result)
    if not result.balanced:
        return [f"least beyond the limits: {show_params(result.x, 30, labels)}"]
    header = ["point", *(printable(name).replace("\n", " ") for name in result.balanced.values), "", ""]
    cells = [[row.label, *row.estimates(), show_params(row.member.x, 6, labels), row.note] for row in rows]
    return aligned([header, *cells])


def key_of(point: Sequence[int]) -> tuple[int, ...]:
    """The 16 bits of each variable that the model keeps."""
    return tuple(x >> 12 for x in point)


def trials_of(members: Sequence[Shown], trials: Iterable[Record]) -> list[Record | None]:
    """The last good trial of each. A member from earlier measurements has none."""
    found: dict[tuple[int, ...], Record | None] = {key_of(row.member.point): None for row in members}
    for record in trials:
        if record["cost"] is not None and key_of(record["raw"]) in found:
            found[key_of(record["raw"])] = record
    return [found[key_of(row.member.point)] for row in members]
