"""Moves the rig in steps that keep to `max_move`, outside a search, and remembers where that left it."""

import json
from pathlib import Path

from compactopt.space.described import Space

from ..files import outputs
from ..journal.reader import Reader
from ..objective.base import Params, Say, Undo, observation_in
from ..text.errors import CompactoptError
from ..text.wording import Labels, show_params
from ..tuning.model import Plan
from .rig import Rig

Raw = list[int]


def start_of(space: Space) -> Raw:
    """A parameter with no start is at the middle of its range."""
    return [0x8000000 if x < 0 else x for x in space.start or [-1] * space.size]


class Whereabouts:
    """The rig is at the journal's last trial, unless a file beside that says that it was moved since."""

    def __init__(self, journal: Path, plan: Plan) -> None:
        self._path, self.space = journal.with_name(f"{journal.name}.at"), Space(plan.parameters)
        self.last_trial: Raw = start_of(self.space)
        self._trial = ""
        self.is_unsure = False  # a trial or a step has failed since, and may have moved it
        for record in Reader(journal).trials():
            self.is_unsure = record["cost"] is None
            if not self.is_unsure:
                self.last_trial, self._trial = record["raw"], record["crc"]
        self.here, self.was_moved = self.last_trial, False
        if self.space.reach and self._path.exists():
            try:
                noted = json.loads(self._path.read_bytes())
                if noted["after"] == self._trial:
                    self.space.decode(noted["raw"])
                    self.here, self.is_unsure, self.was_moved = noted["raw"], noted["unsure"], True
            except (ValueError, KeyError, TypeError, IndexError):
                remedy = "Put the rig at the journal's last trial, and remove that file"
                raise CompactoptError(
                    f"{self._path} is damaged, so the rig's values are not known. {remedy}"
                ) from None

    def note(self, raw: Raw | None) -> None:
        """None comes before each move, which may be cut short."""
        self.here, self.is_unsure = raw or self.here, not raw
        if raw == self.last_trial:
            self._path.unlink(missing_ok=True)
        elif self.space.reach:
            with outputs.replacing(self._path) as draft:
                draft.write_text(
                    json.dumps({"after": self._trial, "raw": self.here, "unsure": self.is_unsure})
                )


def way(plan: Plan, where: Whereabouts, goal: Raw) -> list[Raw]:
    """The points in between, as near to the straight line as the move limit and the grids allow."""
    optimizer = plan.optimizer()
    limit, decode = optimizer.search.move_limit, optimizer.space.decode
    here = where.here
    points = [here] if limit and where.is_unsure else []
    while limit:
        limit.close_in(here, True)
        if not (moves := limit.moves_to(goal)):
            break
        before = decode(here)
        pairs = zip(here, goal, limit.reach, strict=True)
        here = [a + (b - a) // (moves + 1) if reach else b for a, b, reach in pairs]
        limit.clip(here)
        if decode(here) != before:
            points.append(here)
    return points


def walk(rig: Rig, plan: Plan, where: Whereabouts, points: list[Raw], say: Say) -> None:
    """Each is measured, as that is how values reach the rig. A failure ends it, and under caution a limit."""
    for number, raw in enumerate(points, 1):
        params: Params = where.space.decode(raw)
        say(f"on the way, {number} of {len(points)}: {show_params(params, 30, Labels(plan.parameters))}")
        where.note(None)
        try:
            found = plan.observe(observation_in(rig.measure(params)))
        except Undo:
            raise CompactoptError("the walk was stopped") from None
        if not found.ranked:
            raise CompactoptError(f"that step failed, so the walk stops: {found.failure}")
        where.note(raw)
        if found.ranked[0] > 0 and plan.options.get("cautious"):  # type: ignore[index]
            raise CompactoptError("that step broke a limit, so the walk stops")


def walk_back(rig: Rig, plan: Plan, journal: Path, say: Say) -> None:
    """To the last trial, from wherever `try --point` has left the rig."""
    if plan.has_front and (where := Whereabouts(journal, plan)).was_moved:
        say("`try --point` moved the rig, so it first goes back to the last trial")
        walk(rig, plan, where, [*way(plan, where, where.last_trial), where.last_trial], say)
