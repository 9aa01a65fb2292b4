"""Carrying a run on from its log: the settings that began it, its checkpoint and its events."""

import json

from ..run import exact_json
from ..run.clock import Clock
from ..run.stopping import RULES, Stopping
from ..search import events
from ..state.settings import check
from . import flash_log

if False:  # for type checkers
    from collections.abc import Iterator
    from typing import Any

    from ..hints import Values
    from ..run.stepper import Stepper
    from ..search import Search
    from .store import Store

MOST_BOOTS = 5  # within one trial; then that trial is taken to be what resets the board
RESTARTED = "the board restarted %d times during this trial" % MOST_BOOTS
_SELDOM = 16  # trials between two checkpoints; the replay of each takes milliseconds
_OFTEN = 3  # the same for a model, of whose steps each takes tenths of a second
_PATIENCE = 10  # seconds between two reports of a replay


def stop_rules_of(settings: dict) -> dict:
    return dict({"max_failures": 10}, **{name: settings[name] for name in RULES if name in settings})


def run_settings(header: dict) -> dict:
    """The keywords of the run that a header begins. A later round sets out from the standing answer."""
    settings = dict(header["settings"], rules=header.get("rules", 1))
    if header.get("round"):
        settings["seed"] = (settings.get("seed", 1) + header["round"]) % (1 << 64)
        if header["x0"]:
            settings.update(x0=header["x0"], known=None)
    return settings


class Recovery:
    def __init__(self, store: "Store", settings: dict, retry: bool) -> None:
        self._store, self.retry = store, retry
        self._budget = check("budget", settings.get("budget", 200), (1, 1, 1000000000))
        self._stop_rules = stop_rules_of(settings)
        Stopping(**self._stop_rules)
        self._settings = settings
        self.is_restored = False
        self.boots = 0  # since the last trial
        self._kept = 0  # the last trial, before the replay's first, that `retry` would keep
        self.was_done = False  # the run had ended before its budget was raised
        self._place, self._expected = 0, 0  # where the replay begins, and the trial that comes there
        try:
            header = store.header()
            if header:
                self._refuse_changes(header["settings"])
        except ValueError as error:
            raise self._refusal(error)
        self.header: Any = header
        self.round = header.get("round", 0) if header else 0
        self._first = run_settings(header) if header else settings
        self._logged = dict(stop_rules_of(self._first), budget=self._first.get("budget", 200))

    def arguments(self) -> dict:
        """Of the Optimizer, as the run began. The caller's own numbers are used, of their own types."""
        first = self._first
        options = {name: value for name, value in self._settings.items() if name not in RULES}
        for name in ("budget", "revision", "rules") + (("seed", "x0", "known") if self.round else ()):
            options.pop(name, None)
            if first.get(name) is not None:
                options[name] = first[name]
        options["bounds"] = options.pop("parameters")
        if self.header:
            self.header, self._first = True, {}  # its earlier rows may fill the heap
        return options

    def first_stop_rules(self) -> dict:
        return stop_rules_of(self._logged)

    def first_header(self, optimizer: "Any") -> dict:
        search = optimizer.search
        header = {"settings": dict(self._settings, revision=search.revision), "rules": search.rules}
        if self.round:
            header.update(round=self.round, x0=self._standing)
        if self._first.get("known"):  # as this board's floats worked them out
            from ..space.known import space_and_rows

            settings = self._settings
            options = dict(settings, maximize=search.maximize)
            rows = space_and_rows(
                settings["parameters"], settings.get("x0"), settings["known"], options, False
            )[1]
            found = ((row.x, row.observation) for row in rows)
            header["known"] = [[x, row.ranked, row.margins, row.second] for x, row in found]
        return header

    def begin_round(self, standing: "Values") -> None:
        """The next run is a new one, of the newest revision unless one is named."""
        self.round += 1
        self._standing = standing
        self._first = run_settings(
            {"settings": self._settings, "rules": 2, "round": self.round, "x0": standing}
        )
        self.header = None

    def restore(self, stepper: "Stepper") -> bool:
        """True if there was a checkpoint of this log, with no later withdrawal of what it holds."""
        store = self._store
        if not (self.header and stepper.search.memory):
            return False
        from . import checkpoint

        found = checkpoint.read(store.log + ".state")
        if not found:
            return False
        about, state, data = found
        place, trials = about["log"][1], about["trials"]
        if place > store.size or about["log"] != store.fingerprint(place):
            return False
        self._place, self._expected = place, trials + 1
        try:
            withdrawals, last, kept = self._scan(about["kept"])
        except ValueError:
            withdrawals, last, kept = [0], 0, 0
        if min(withdrawals + [kept if self.retry else last, trials]) < trials:
            self._place = self._expected = 0
            return False
        self.is_restored = True
        checkpoint.restore(stepper, state, data)
        self.was_done, self._kept = about["was_done"], about["kept"]
        self._logged = exact_json.loads(about["logged"])
        return True

    def replay(self, stepper: "Stepper") -> "Iterator[object]":
        if not self.header:
            return
        from ..run.replay import replay, standing

        search = stepper.search
        try:
            withdrawals, last, kept = self._scan(self._kept)
            yield None
            if self.retry and kept < last:
                self._store.append(flash_log.WITHDRAWAL, str(kept).encode())
                withdrawals.append(kept)
            self._kept = kept
            clock, said = Clock(), 0.0
            for event in replay(stepper, standing(self._events(stepper), withdrawals)):
                yield None
                if event and clock.elapsed() > said + _PATIENCE:
                    said = clock.elapsed()
                    print("catching up: %d trials replayed" % search.evaluations)
            self.is_restored = False  # whatever fails from here on is no fault of a checkpoint
            self._take_change(stepper)
        except ValueError as error:
            raise self._refusal(error)

    def is_checkpoint_due(self, search: "Search") -> bool:
        trial = search.evaluations + 1
        return trial >= search.end or not trial % (_OFTEN if search.model else _SELDOM)

    def save(self, stepper: "Stepper") -> None:
        """Before the trial in hand is recorded. Without the room or the heap, the log will do."""
        store, search = self._store, stepper.search
        if not search.memory:
            return
        from . import checkpoint

        about = {
            "log": store.fingerprint(store.size),
            "trials": search.evaluations,
            "was_done": self.was_done,
        }
        about["kept"] = max(self._kept, stepper.last_good)
        about["logged"] = json.dumps(exact_json.freeze(self._logged))
        try:
            if store.has_room(16000):
                store.replace(".state", checkpoint.save(stepper, about))
        except (OSError, MemoryError):
            pass

    def _scan(self, kept: int) -> "tuple[list[int], int, int]":
        """The withdrawals, the last trial, and the last that `retry` would keep."""
        withdrawals, last = [], max(0, self._expected - 1)
        for kind, data, _, _ in self._store.frames(self._place, self._expected):
            if kind == flash_log.WITHDRAWAL:
                last = int(data)
                kept = min(kept, last)
                withdrawals.append(last)
            elif kind == flash_log.TRIAL:
                last += 1
                if self.retry:
                    observation = flash_log.event_of(kind, data, False).observation  # type: ignore[union-attr]
                    kept = last if observation.ranked or observation.failure == RESTARTED else kept
        return withdrawals, last, kept

    def _events(self, stepper: "Stepper") -> "Iterator[events.Event]":
        for kind, data, version, place in self._store.frames(self._place, self._expected):
            self.boots = self.boots + 1 if kind == flash_log.BOOT else 0
            event = flash_log.event_of(kind, data, version < 3 and bool(stepper.limits))
            if event:
                event.place = place
                self._note_change(stepper, event)
                yield event

    def _note_change(self, stepper: "Stepper", event: events.Event) -> None:
        if event.kind == events.CHANGE:
            self.was_done = self.was_done or stepper.search.evaluations >= stepper.search.end
            self._logged = dict(event.stop_rules or {}, budget=event.budget)

    def _take_change(self, stepper: "Stepper") -> None:
        from .changes import is_change

        if is_change(self._logged, dict(self._stop_rules, budget=self._budget)):
            event = stepper.change_to(self._budget, self._stop_rules)
            self._store.append(*flash_log.packed(event))
            self._note_change(stepper, event)
            stepper.apply(event)
        stepper.stopping.adopt(Stopping(**self._stop_rules))

    def _refuse_changes(self, stored: dict) -> None:
        from .changes import differences

        settings = dict(self._settings)
        if settings.get("revision") is None and settings.get("algorithm", "auto") == stored.get(
            "algorithm", "auto"
        ):
            settings["revision"] = stored.get("revision")
        changed = differences(stored, settings)
        if changed:
            raise ValueError("%s changed" % ", ".join(changed))

    def _refusal(self, error: ValueError) -> ValueError:
        remedy = "Use another log, and pass these trials as `known`"
        return ValueError("cannot carry on from %s: %s. %s" % (self._store.log, error, remedy))
