"""What a run found."""

if False:  # for type checkers
    from .hints import Values
    from .optimizer import Optimizer
    from .run.referee import Referee


class Result:
    """`x`, `cost` and `violation` are the answer's; `stopped` names the rule that ended the run.

    After a noisy run `cost` is a mean, and `confirmed` and `start` are `search.verdict.Repeats`.
    `limited` says that a limit decided the answer: a trial beyond it had a better cost.
    `binding` names such limits, `measurements` are the answer's, and `left_out` names unfit `known` rows.
    """

    def __init__(
        self, optimizer: "Optimizer", stopped: "str | None", referee: "Referee | None" = None
    ) -> None:
        search = optimizer.search
        point, cost, self.confirmed, self.start = optimizer.verdict()
        self.x: Values = None if cost is None else optimizer.space.decode(point)
        self.violation, self.cost = cost if isinstance(cost, tuple) else (0, cost)
        self.evaluations = search.evaluations - search.refused
        self.limited = bool(referee and referee.limit_binds())
        notebook = referee and referee.notebook
        self.measurements = notebook.notes_of(point) if notebook else {}
        self.binding = notebook.binding(point) if notebook else []
        self.left_out = getattr(optimizer.space, "left_out", ())
        exhausted = search.end < search.budget
        self.stopped = stopped or (("exhausted" if exhausted else "budget") if optimizer.done else None)

    def __repr__(self) -> str:
        return "Result(x=%r, cost=%r, evaluations=%d)" % (self.x, self.cost, self.evaluations)


class TrialsFailed(RuntimeError):
    """Its arguments are the cause and the `Result` so far."""

    def __str__(self) -> str:
        return self.args[0]


def check_failures(optimizer: "Optimizer", referee: "Referee") -> None:
    if referee.complaint:
        raise TrialsFailed(referee.complaint, Result(optimizer, "failures", referee))


def conclude(optimizer: "Optimizer", referee: "Referee") -> Result:
    result = Result(optimizer, referee.stopped, referee)
    if result.x is None:
        raise TrialsFailed(referee.all_failed(), result)
    return result
