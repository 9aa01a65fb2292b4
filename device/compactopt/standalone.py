"""Tuning on the board alone. Every cost goes to flash, so a run carries on after a power loss."""

import json
import os
import sys
import time

from . import __version__
from .optimizer import Optimizer
from .result import Result, check_failures, conclude
from .run import exact_json, flash_log
from .run.hooks import run_uninterrupted
from .run.outcome import attempt
from .run.preflight import check_functions, check_kernels
from .run.referee import Referee
from .run.stopping import RULES, Stopping

if False:  # for type checkers
    from collections.abc import Iterable
    from typing import Any

    from .hints import Bound, Function, Pair


_MOST_BOOTS = 5  # within one trial; then that trial is taken to be what resets the board


def tune(
    cost: "Function",
    parameters: "dict[str, Bound]",
    log: str = "tuning.log",
    feasible: "Function | None" = None,
    safe: "Function | None" = None,
    **options: "Any",
) -> Result:
    """Like `minimize` with named parameters. Once the log is complete it measures nothing, and returns."""
    check_functions(None, safe=safe)
    try:
        if not isinstance(parameters, dict):
            raise ValueError("tune needs a dict of named parameters")
        run = _Run(parameters, log, options)
        check_functions(sorted(parameters), cost=cost, feasible=feasible)
        check_kernels()
        run.recover(safe)
        while not run.optimizer.done:
            run.record(*attempt(cost, run.optimizer.ask(), feasible))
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


def _stored_revision(log: str) -> "int | None":
    """A log carries on under the revision that began it."""
    try:
        with open(log, "rb") as file:
            for _, header in flash_log.records(file):
                return json.loads(header)["settings"]["revision"]
    except (OSError, ValueError):  # `recover` says what is wrong
        pass
    return None


def _absolute(path: str) -> str:
    """The objective may change the working folder."""
    if hasattr(os, "path"):
        return os.path.abspath(path)
    return path if path.startswith("/") else os.getcwd().rstrip("/") + "/" + path


class _Run:
    def __init__(self, parameters: dict, log: str, options: dict) -> None:
        rules = {name: options.pop(name) for name in RULES if name in options}
        stopping = Stopping(**dict({"max_failures": 10}, **rules))
        if options.get("revision") is None:
            options["revision"] = _stored_revision(log)
        self.optimizer = Optimizer(parameters, **options)
        self.referee = Referee(self.optimizer.search, stopping)
        self._log = log = _absolute(log)
        options["revision"] = self.optimizer.search.revision
        self._settings = exact_json.freeze(dict(options, parameters=parameters, **rules))
        self._began = time.time()

    def recover(self, safe: "Function | None") -> None:
        """Replay the log, or begin one."""
        try:
            os.stat(self._log)
        except OSError:
            boots = None
        else:
            if (
                safe and self.optimizer.search.model
            ):  # its replay is slow, and a reset may have left the rig on
                run_uninterrupted(safe)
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

    def _replay(self, lines: "Iterable[bytes]") -> "int | None":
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
                self.referee.recall(pair, reason, stop)
                if search.model and not search.evaluations % 20:
                    print("catching up: %d trials replayed" % search.evaluations)
        return boots

    def record(self, pair: "Pair | None", reason: "str | None") -> None:
        search = self.optimizer.search
        raw = search.ask_raw()
        improved = search.better(pair, search.best_cost)
        elapsed = max(0, int(time.time() - self._began))
        stop = self.referee.take(pair, reason, elapsed)
        trial = flash_log.pack_trial(search.evaluations, elapsed, stop, raw, pair, reason)
        flash_log.append(self._log, flash_log.TRIAL, trial)
        if improved:
            self.keep_best()
        check_failures(self.optimizer, self.referee)

    def keep_best(self) -> None:
        best = self.optimizer.best_x
        if best != best_values(self._log):
            with open(self._log + ".new", "w") as file:
                file.write(json.dumps(exact_json.freeze(best)))
            getattr(os, "replace", os.rename)(self._log + ".new", self._log + ".best")  # never half written
