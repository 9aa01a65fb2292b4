"""What every objective on the laptop's side offers a run, and the user's hooks around it."""

from collections.abc import Callable
from typing import Any, Protocol

from compactopt.hints import Outcome as Outcome
from compactopt.run.outcome import REFUSED, read_outcome

from ..errors import CompactoptError
from ..tuning.model import Function
from ..user_code import Loader, user_traceback

Params = dict[str, Any]
Say = Callable[[str], None]
_LATE = "no result within the time limit"


def late(seconds: float) -> Outcome:
    return None, f"{_LATE} of {seconds:g} s"


class Objective(Protocol):
    def measure(self, params: Params) -> Outcome: ...

    def close(self) -> None:
        """Leave the rig safe."""


class Hooked:
    """The feasibility check comes before each measurement; the safe hook after a time-out and at the end."""

    def __init__(
        self,
        measure: Callable[[Params], Outcome],
        feasible: Function | None,
        safe: Function | None,
        say: Say,
        loader: Loader,
    ) -> None:
        self._measure, self._say = measure, say
        self._feasible = feasible and loader.function(feasible)
        self._safe = safe and loader.function(safe)

    def measure(self, params: Params) -> Outcome:
        try:
            if self._feasible and not self._feasible(**_copy(params)):
                return None, REFUSED
        except Exception as error:
            return failure(error, self._say)
        outcome = self._measure(params)
        if outcome[1] and outcome[1].startswith(_LATE):
            self.close()
        return outcome

    def close(self) -> None:
        try:
            if self._safe:
                self._safe()
        except Exception as error:
            raise CompactoptError(
                f"the safe hook failed, so check the rig: {failure(error, self._say)[1]}"
            ) from error


def call_python(cost: Callable[..., Any], say: Say, params: Params) -> Outcome:
    try:
        return read_outcome(cost(**_copy(params)))
    except Exception as error:
        return failure(error, say)


def failure(error: Exception, say: Say) -> Outcome:
    say(user_traceback(error))
    return None, f"{type(error).__name__}: {error}"[:500]


def _copy(params: Params) -> Params:
    """A function that sorts its vector in place must not change the journal."""
    return {name: list(value) if isinstance(value, list) else value for name, value in params.items()}
