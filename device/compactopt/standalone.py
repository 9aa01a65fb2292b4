"""Tuning on the board alone. Every cost goes to flash, so a run carries on after a power loss."""

import json
import os
import sys
import time

from . import __version__, algorithms, exact_json, flash_log
from .optimizer import Optimizer
from .outcome import REFUSED, attempt
from .result import Result, TrialsFailed
from .rig import run_uninterrupted
from .stopping import RULES, Stopping

if False:  # for type checkers
    from typing import Any

_MOST_BOOTS = 5  # within one trial; then that trial is taken to be what resets the board


def tune(
    cost: "Any",
    parameters: dict,
    log: str = "tuning.log",
    feasible: "Any" = None,
    safe: "Any" = None,
    **options: "Any",
) -> Result:
    """Like `minimize` with named parameters. Once the log is complete it measures nothing, and returns."""
    try:
        if not isinstance(parameters, dict):
            raise ValueError("tune needs a dict of named parameters")
        run = _Run(parameters, log, options)
        run.recover()
        while not run.optimizer.done:
            run.record(*attempt(cost, run.optimizer.ask(), feasible))
    finally:
        if safe:
            run_uninterrupted(safe)
    result = Result(run.optimizer, run.stopped)
    if result.x is None:
        raise TrialsFailed(
            "all %d trials failed. The first: %s" % (result.evaluations, run.first_cause), result
        )
    run.keep_best()
    return result


def best_values(log: str = "tuning.log") -> "dict | None":
    """The best values so far, without replaying the log. None before the first good trial."""
    try:
        with open(log + ".best", "rb") as file:
            return exact_json.loads(file.read())
    except (OSError, ValueError):
        return None


class _Run:
    def __init__(self, parameters: dict, log: str, options: dict) -> None:
        rules = {name: options.pop(name) for name in RULES if name in options}
        self._stopping = Stopping(**dict({"max_failures": 10}, **rules))
        self.optimizer = Optimizer(parameters, **options)
        self._log = log
        revision = algorithms.load(options.get("algorithm", "auto")).REVISION
        self._settings = exact_json.freeze(dict(options, parameters=parameters, revision=revision, **rules))
        self._began = time.time()
        self.stopped: Any = None
        self.first_cause: Any = None

    def recover(self) -> None:
        """Replay the log, or begin one."""
        try:
            os.stat(self._log)
        except OSError:
            boots = None
        else:
            with open(self._log, "rb") as file:
                try:
                    boots = self._replay(file)
                except ValueError as error:
                    raise ValueError("cannot carry on from %s: %s. Use another log" % (self._log, error))
        if boots is None:
            board = [__version__, sys.version, getattr(sys.implementation, "_machine", sys.platform)]
            header = {"settings": self._settings, "board": board, "float32": 1.0 + 1e-10 == 1.0}
            flash_log.append(self._log, flash_log.HEADER, json.dumps(header).encode())
        elif not self.optimizer.done:
            flash_log.append(self._log, flash_log.BOOT)
            if boots + 1 >= _MOST_BOOTS:
                self.record(None, "the board restarted %d times during this trial" % _MOST_BOOTS)

    def _replay(self, lines: "Any") -> "int | None":
        """Returns how many boots there have been since the last trial, or None if there is no header."""
        search = self.optimizer.search
        boots: Any = None
        for kind, record in flash_log.records(lines):
            boots = boots + 1 if kind == flash_log.BOOT else 0
            if kind == flash_log.HEADER:
                old, new = json.loads(record)["settings"], self._settings
                changed = [key for key in dict(old, **new) if old.get(key) != new.get(key)]
                if changed:
                    raise ValueError("%s changed" % ", ".join(changed))
            elif kind == flash_log.TRIAL:
                elapsed, stop, raw, pair, reason = record
                if self.optimizer.done or raw != bytes(search.ask_raw()):
                    raise ValueError("trial %d does not replay" % (search.evaluations + 1))
                self._began = time.time() - elapsed
                search.tell(pair)
                self._stopping.rule_met(search, elapsed)
                self._note(stop, reason)
        return boots

    def record(self, pair: "Any", reason: "Any") -> None:
        search = self.optimizer.search
        raw = search.ask_raw()
        improved = search.better(pair, search.best_cost)
        search.tell(pair)
        elapsed = max(0, int(time.time() - self._began))
        stop = self._stopping.rule_met(search, elapsed)
        trial = flash_log.pack_trial(search.evaluations, elapsed, stop, raw, pair, reason)
        flash_log.append(self._log, flash_log.TRIAL, trial)
        self._note(stop, reason)
        if improved:
            self.keep_best()
        message = reason != REFUSED and self._stopping.too_many_failures(reason)
        if message:
            raise TrialsFailed(message, Result(self.optimizer, "failures"))

    def _note(self, stop: "Any", reason: "Any") -> None:
        self.first_cause = self.first_cause or reason
        if stop:
            self.stopped = stop
            self.optimizer.wind_up()

    def keep_best(self) -> None:
        best = self.optimizer.best_x
        if best != best_values(self._log):
            with open(self._log + ".new", "w") as file:
                file.write(json.dumps(exact_json.freeze(best)))
            getattr(os, "replace", os.rename)(self._log + ".new", self._log + ".best")  # never half written
