"""What a run found."""

if False:  # for type checkers
    from typing import Any

    from .optimizer import Optimizer


class Result:
    """`x`, `cost` and `violation` are the answer's; `stopped` names the rule that ended the run.

    After a noisy run `cost` is a mean, and `confirmed` and `start` are `compactopt.confirmation.Repeats`.
    """

    def __init__(self, optimizer: "Optimizer", stopped: "str | None") -> None:
        search = optimizer.search
        self.x = optimizer.best_x
        cost = optimizer.best_cost
        self.violation, self.cost = cost if isinstance(cost, tuple) else (0, cost)
        self.evaluations = search.evaluations
        exhausted = search.end < search.budget
        self.stopped = stopped or (("exhausted" if exhausted else "budget") if optimizer.done else None)
        self.confirmed: Any
        self.start: Any
        self.confirmed, self.start = (
            search.confirmation.verdict()[2:] if search.confirmation else (None, None)
        )

    def __repr__(self) -> str:
        return "Result(x=%r, cost=%r, evaluations=%d)" % (self.x, self.cost, self.evaluations)


class TrialsFailed(RuntimeError):
    """Its arguments are the cause and the `Result` so far."""

    def __str__(self) -> str:
        return self.args[0]
