"""The front as an answer, in the user's units. This is in floats, and chooses no trial."""

from ..algorithms.bayes.trade_off import ESTIMATED
from ..model.estimates import cost_at, margins_at
from ..model.surrogate import SUMMARY
from ..model.table import widened
from .repeats import chance_above, length, student

if False:  # for type checkers
    from typing import Any

    from ..hints import Point, Values
    from . import Search

_SHOWN = 2.5  # standard errors by which a member must beat the start: it was picked as the luckiest of many
_LUCK = 0.35  # the share of one reading's noise that the choice of members may leave in their estimates
_FEWEST_ROWS = 6  # before which a model cannot tell noise from slope


class Member:
    """A point of the front. `values` and `intervals` are by goal, and `risk` is by limit."""

    x: "Values" = None

    def __init__(self, point: "Point", search: "Search", at: int) -> None:
        guide = search.guide
        goals, processes = guide.strategy.surrogate.goals, len(guide.strategy.surrogate.processes)
        summary = list(guide.intake.summary)
        for k in range(processes):
            first = 2 * (k * ESTIMATED + at)
            summary[k * SUMMARY : k * SUMMARY + 2] = list(guide.intake.estimates[first : first + 2])
        self.point = point
        self.values: dict[str, float] = {}
        self.intervals: dict[str, tuple[float, float]] = {}
        self.losses, self.errors = [], []  # by goal, with the lower the better
        for k, (name, maximize, _) in enumerate(goals):
            mean, spread, noise = cost_at(summary[k * SUMMARY :], 0, maximize)  # type: ignore[arg-type]
            self.errors.append(length([spread, _LUCK * noise]))
            self.losses.append(-mean if maximize else mean)
            half = self.errors[k] * student(max(1, (summary[14] - search.size - 2) / 2))
            self.values[name], self.intervals[name] = mean, (mean - half, mean + half)
        margins = margins_at(summary[SUMMARY:], processes - 2, 0)  # type: ignore[arg-type]
        self.risks = [chance_above(*margin) for margin in margins]
        self.risk: dict[str, float] = {}

    def is_shown_better(self, other: "Member", goal: int) -> bool:
        doubt = length([self.errors[goal], other.errors[goal]])
        return other.losses[goal] - self.losses[goal] > _SHOWN * doubt

    def __repr__(self) -> str:
        return "Member(x=%r, values=%r)" % (self.x, self.values)


class FrontVerdict:
    """`answer` is the balanced member, or None. The start is that, unless another is shown to be nearer."""

    def __init__(self, search: "Search") -> None:
        guide = search.guide
        while guide.settle():
            pass
        front = guide.strategy.surrogate.front
        self.members: list[Member] = []
        for k in range(front.count):
            point = search.point()
            for i in range(search.size):
                point[i] = widened(front.members[k * search.size + i])
            guide.snap(point)
            self.members.append(Member(point, search, k))
        self.answer = self.members[front.balanced] if front.count else None
        self.start: Any = None
        starts = [cost for cost in guide.readings()[1] if cost is not None]
        if search.start and starts and guide.intake.good:
            self.start = Member(guide.start, search, front.count)
            is_inside = max(self.start.risks + [0]) < 0.5 and starts[-1][0] <= 0
            if is_inside and not (
                guide.intake.good >= _FEWEST_ROWS and self._has_gained(front.is_of_interest)
            ):
                self._keep_the_start()
        if not front.is_of_interest:
            self.members = []

    def _has_gained(self, is_of_interest: bool) -> bool:
        answer, start = self.answer, self.start
        if not answer or answer.point == start.point:
            return False
        if not any(answer.is_shown_better(start, goal) for goal in range(2)):
            return False
        if not any(start.is_shown_better(answer, goal) for goal in range(2)) or not is_of_interest:
            return True
        # From the best of each goal, as shares of the front's extent.
        answer_gaps, start_gaps, errors = [], [], []
        for goal in range(2):
            losses = [member.losses[goal] for member in self.members + [start]]
            extent = max(losses) - min(losses) or 1
            answer_gaps.append((answer.losses[goal] - min(losses)) / extent)
            start_gaps.append((start.losses[goal] - min(losses)) / extent)
            errors.append(length([answer.errors[goal], start.errors[goal]]) / extent)
        return length(start_gaps) - length(answer_gaps) > max(errors)

    def _keep_the_start(self) -> None:
        """Beside it stay the members that are shown to be a trade."""
        start = self.start
        others = [
            member
            for member in self.members
            if member is not self.answer
            and any(
                member.is_shown_better(start, k) and member.losses[1 - k] > start.losses[1 - k]
                for k in range(2)
            )
        ]
        self.members = sorted(others + [start], key=lambda member: member.losses[0])
        self.answer = start
