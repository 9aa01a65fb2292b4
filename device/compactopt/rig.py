"""The user's objective, uploaded by the laptop and kept in RAM, with its safe-state hook."""

from . import exact_json
from .outcome import attempt, pack_outcome

if False:  # for type checkers
    from typing import Any


def run_uninterrupted(hook: "Any") -> None:
    """A second Ctrl-C must not cut a safe-state hook short."""
    try:
        from micropython import kbd_intr
    except ImportError:  # CPython
        hook()
        return
    kbd_intr(-1)
    try:
        hook()
    finally:
        kbd_intr(3)


class Rig:
    def __init__(self) -> None:
        self._names: dict = {"__name__": "rig"}
        self._plan: dict = {}
        self._live = False  # the user's code has run since the hook last did

    def load(self, message: bytes) -> None:
        """The message is a line of JSON that names the functions, then the source."""
        plan, source = message.split(b"\n", 1)
        self._plan = exact_json.loads(plan)
        self._live = True
        exec(compile(source.decode(), self._plan["file"], "exec"), self._names)
        for role in ("cost", "safe", "feasible"):
            if self._plan[role] and not callable(self._function(role)):
                raise ValueError("no function %r in %s" % (self._plan[role], self._plan["file"]))

    def measure(self, params: dict) -> bytes:
        self._live = True
        return pack_outcome(*attempt(self._function("cost"), params, self._function("feasible")))

    def make_safe(self, silent_for: "int | None") -> None:
        """Run the hook: at once, or if the laptop has been silent for long enough."""
        if self._live and (silent_for is None or silent_for >= self._plan["silence"]):
            if self._function("safe"):
                run_uninterrupted(self._function("safe"))
            self._live = False

    def _function(self, role: str) -> "Any":
        return self._names.get(self._plan[role])
