"""The objective and the board of a run: opened in order, and left safe on every way out."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from pathlib import Path

from ..journal.records import Record
from ..link import floats
from ..link.port import Port
from ..link.profiles import load_profile
from ..link.remote import Remote
from ..objective.base import Objective, Outcome, Params, Say
from ..objective.choose import open_objective
from ..simulators.target import open_target
from ..system.signals import Interrupts
from ..text.errors import CompactoptError
from ..tuning.model import Tuning


class Rig:
    def __init__(self, interrupts: Interrupts) -> None:
        self._interrupts = interrupts
        self._objective: Objective | None = None
        self.remote: Remote | None = None

    def open(
        self,
        stack: ExitStack,
        tuning: Tuning,
        port: str | Port | None,
        say: Say,
        board: str | None,
        firmware: str | Path | None,
        history: Callable[[], Iterable[Record]] = tuple,
        wait: float = 600,
        reset: bool = True,
        search: bool = True,
        resumed: bool = False,
    ) -> str:
        """Returns the name of the machine. Without `search`, a board is used only to measure."""
        note, plan = "", tuning.plan
        if port is not None and (tuning.objective.kind == "board" or (search and plan.on_device)):
            if isinstance(port, str):
                target = stack.enter_context(open_target(port, Path(firmware) if firmware else None))
                port, note = Port(target.port, load_profile(board)), target.note
            self.remote = Remote(port, tuning, history, say, wait, reset)
            self.remote.searches &= search
        for _ in range(2):  # Ctrl-C can land just before the first call holds it off
            stack.callback(self._leave_safe)
        on_board = self.remote.measure if self.remote else None
        self._objective = open_objective(tuning.objective, sorted(plan.parameters), say, on_board, plan)
        if not self.remote:
            return "this laptop"
        self.remote.connect()
        if tuning.objective.kind == "board" and self.remote.has_short_floats:
            for fault in floats.faults(plan.parameters):
                if not resumed:
                    raise CompactoptError(fault)
                say(f"warning: {fault}")
        return self.remote.machine + (f" ({note})" if note else "")

    def measure(self, params: Params) -> Outcome:
        assert self._objective
        self._interrupts.waker.rescue = getattr(self._objective, "rescue", None)
        try:
            return self._objective.measure(params)
        finally:
            self._interrupts.waker.rescue = None

    def _leave_safe(self) -> None:
        with self._interrupts.held():
            objective, remote = self._objective, self.remote
            self._objective = self.remote = None
            try:
                if objective:
                    objective.close()
            finally:
                if remote:
                    remote.close()
