"""Tuning on the board alone. Every cost goes to flash, so a run carries on after a power loss."""

import json
import os
import sys
from array import array

from . import __version__
from .optimizer import Optimizer
from .result import Result, check_failures, conclude
from .run import exact_json, flash_log
from .run.changes import differences, is_change
from .run.clock import Clock
from .run.hooks import run_uninterrupted
from .run.outcome import REFUSED, attempt, pack_outcome, unpack_outcome
from .run.preflight import check_functions, check_kernels
from .run.referee import Referee
from .run.stopping import RULES, Stopping
from .state.settings import check

if False:  # for type checkers
    from collections.abc import Iterator
    from typing import Any

    from .hints import Bound, Function, Notes, Pair


_MOST_BOOTS = 5  # within one trial; then that trial is taken to be what resets the board
_RESETS = "the board restarted %d times during this trial" % _MOST_BOOTS


def tune(
    cost: "Function",
    parameters: "dict[str, Bound]",
    log: str = "tuning.log",
    feasible: "Function | None" = None,
    safe: "Function | None" = None,
    retry: bool = False,
    **options: "Any",
) -> Result:
    """Like `minimize` with named parameters. Once the log is complete it measures nothing, and returns."""
    check_functions(None, safe=safe)
    try:
        if not isinstance(parameters, dict):
            raise ValueError("tune needs a dict of named parameters")
        if safe and (options.get("known") or _stored_settings(log)):  # a reset may have left the rig on
            run_uninterrupted(safe)
        run = _Run(parameters, log, options)
        check_functions(sorted(parameters), cost=cost, feasible=feasible)
        check_kernels()
        run.recover(retry)
        while not run.optimizer.done:
            notes: Notes = {}
            pair, reason = attempt(cost, run.optimizer.ask(), feasible, notes)
            run.record(pair, reason, notes)
    finally:
        if safe:
            run_uninterrupted(safe)
    result = conclude(run.optimizer, run.referee)
    run.keep_best()
    return result


def best_values(log: str = "tuning.log") -> "dict | None":
    """The best values so far, without replaying the log. None before the first good trial."""
    try:
        with open(log + ".best", "rb") as file:
            return exact_json.loads(file.read())
    except (OSError, ValueError):
        return None


def _stored_settings(log: str) -> dict:
    """A log is replayed under the revision, the budget and the stop rules that began it."""
    try:
        with open(log, "rb") as file:
            for _, header in flash_log.entries(file):
                return exact_json.loads(header)["settings"]
    except (OSError, ValueError):  # `recover` says what is wrong
        pass
    return {}


def _absolute(path: str) -> str:
    """The objective may change the working folder."""
    if hasattr(os, "path"):
        return os.path.abspath(path)
    return path if path.startswith("/") else os.getcwd().rstrip("/") + "/" + path


def _stopping(settings: dict) -> Stopping:
    rules: dict = {"max_failures": 10}
    rules.update((name, settings[name]) for name in RULES if name in settings)
    return Stopping(**rules)


class _Run:
    def __init__(self, parameters: dict, log: str, options: dict) -> None:
        self._log = _absolute(log)
        stored = _stored_settings(log)
        if options.get("revision") is None and options.get("algorithm", "auto") == stored.get(
            "algorithm", "auto"
        ):
            options["revision"] = stored.get("revision")
        if "known" in options:
            options["known"] = list(options["known"] or ())
        self._settings = dict(options, parameters=parameters)
        self._stopping = _stopping(options)
        self._budget = check("budget", options.get("budget", 200), (1, 1, 1000000000))
        limits = options.pop("limits", None)
        for name in RULES:
            options.pop(name, None)
        self._logged = stored or self._settings  # the settings that the log last gave
        options["budget"] = self._logged.get("budget", 200)
        self.optimizer = Optimizer(parameters, **options)
        self.referee = Referee(self.optimizer.search, _stopping(self._logged), limits)
        self._settings["revision"] = self.optimizer.search.revision
        self._clock = Clock()

    def recover(self, retry: bool) -> None:
        """Replay the log, or begin one."""
        try:
            os.stat(self._log)
        except OSError:
            boots = None
        else:
            try:
                boots = self._replay(retry)
                if boots is not None:
                    self._take_change()
            except ValueError as error:
                remedy = "Use another log, and pass these trials as `known`"
                raise ValueError("cannot carry on from %s: %s. %s" % (self._log, error, remedy))
        if boots is None:
            board = [__version__, sys.version, getattr(sys.implementation, "_machine", sys.platform)]
            header = {
                "settings": exact_json.freeze(self._settings),
                "board": board,
                "float32": 1.0 + 1e-10 == 1.0,
            }
            flash_log.append(self._log, flash_log.HEADER, json.dumps(header).encode())
        elif not self.optimizer.done:
            flash_log.append(self._log, flash_log.BOOT)
            if boots + 1 >= _MOST_BOOTS:
                self.record(None, _RESETS, {})

    def _records(self) -> "Iterator[tuple[str, Any]]":
        with open(self._log, "rb") as file:
            yield from flash_log.entries(file)

    def _withdrawals(self, retry: bool) -> "list[int]":
        """Those in the log, with a new one if there are failures at its end to retry."""
        found = []
        last = kept = 0
        for kind, record in self._records():
            if kind == flash_log.HEADER:
                changed = differences(exact_json.loads(record)["settings"], self._settings)
                if changed:
                    raise ValueError("%s changed" % ", ".join(changed))
            elif kind == flash_log.WITHDRAWAL:
                found.append(record)
                last = record
            elif kind == flash_log.TRIAL:
                last = record[7]
                kept = last if record[3] or record[4] == _RESETS else kept
        if retry and kept < last:
            flash_log.append(self._log, flash_log.WITHDRAWAL, str(kept).encode())
            found.append(kept)
        return found

    def _replay(self, retry: bool) -> "int | None":
        """Returns how many boots there have been since the last trial, or None if there is no header."""
        search = self.optimizer.search
        withdrawals = self._withdrawals(retry)
        boots: Any = None
        for kind, record in self._records():
            boots = boots + 1 if kind == flash_log.BOOT else 0
            if kind == flash_log.WITHDRAWAL:
                withdrawals.pop(0)
            elif kind == flash_log.CHANGE:
                self._logged = exact_json.loads(record)
                self.referee.change(self._logged["budget"], _stopping(self._logged))
            elif kind == flash_log.TRIAL and flash_log.is_withdrawn(record[7], withdrawals):
                if search.leash and record[4] != REFUSED:
                    from .search.events import visit

                    visit(search, array("i", record[2]))
            elif kind == flash_log.TRIAL:
                elapsed, stop, raw, pair, reason, notes, free, number = record
                if self.optimizer.done or raw != bytes(search.ask_raw()):
                    raise ValueError("trial %d does not replay" % number)
                self._clock = Clock(elapsed)
                self.referee.recall(pair, reason, stop, notes, free)
                if search.model and not number % 20:
                    print("catching up: %d trials replayed" % number)
        return boots

    def _take_change(self) -> None:
        change = {name: self._settings[name] for name in RULES if name in self._settings}
        change["budget"] = self._budget
        if is_change(self._logged, change):
            self.referee.check_change(self._budget, self._stopping, self._clock.elapsed())
            flash_log.append(self._log, flash_log.CHANGE, json.dumps(exact_json.freeze(change)).encode())
            self.referee.change(self._budget, self._stopping)
        self.referee.stopping.adopt(self._stopping)

    def record(self, pair: "Pair | None", reason: "str | None", notes: "Notes") -> None:
        search, referee = self.optimizer.search, self.referee
        raw = search.ask_raw()
        pair, reason = referee.assess(pair, reason, notes)
        pair = unpack_outcome(pack_outcome(pair, reason))[0]  # as logged: an RP2350 packs 1e-39 as 0
        improved = search.better(pair, search.best_cost)
        elapsed = int(self._clock.elapsed())
        stop = referee.take(pair, reason, elapsed, notes)
        trial = flash_log.pack_trial(
            search.evaluations, elapsed, stop, raw, pair, reason, notes, referee.is_free(reason)
        )
        flash_log.append(self._log, flash_log.TRIAL, trial)
        if improved:
            self.keep_best()
        check_failures(self.optimizer, referee)

    def keep_best(self) -> None:
        best = self.optimizer.best_x
        if best != best_values(self._log):
            with open(self._log + ".new", "w") as file:
                file.write(json.dumps(exact_json.freeze(best)))
            getattr(os, "replace", os.rename)(self._log + ".new", self._log + ".best")  # never half written
