"""Tuning on the board alone, with the application's own loop. Every trial goes to flash."""

import sys

from . import __version__
from .optimizer import Optimizer
from .result import Result, TrialsFailed
from .run.clock import Clock
from .run.observation import REFUSED, Observation, of_error, pack, unpack
from .run.preflight import check_functions, check_in_slices
from .run.stepper import Stepper
from .run.stopping import Stopping
from .state.settings import tidy_heap
from .storage import flash_log
from .storage.recovery import MOST_BOOTS, RESTARTED, Recovery
from .storage.store import Store, best_values

if False:  # for type checkers
    from collections.abc import Iterator
    from typing import Any

    from .hints import Bound, Function, Values
    from .search.events import Event


class Tuner:
    """It takes the keywords of `tune`. docs/in-a-product.md shows its use."""

    tries_again = False  # `tune` gives a rig that has failed too often one more trial at each call

    def __init__(
        self,
        parameters: "dict[str, Bound]",
        log: "Any" = "tuning.log",
        feasible: "Function | None" = None,
        safe: "Function | None" = None,
        retry: bool = False,
        watchdog: "Any" = None,
        **options: "Any",
    ) -> None:
        if not isinstance(parameters, dict):
            raise ValueError("tune needs a dict of named parameters")
        if watchdog is not None and not hasattr(watchdog, "feed"):
            raise ValueError("watchdog must have a feed(), as machine.WDT has")
        self._feed = watchdog.feed if watchdog is not None else int
        self._feed()
        check_functions(sorted(parameters), feasible=feasible, safe=safe)
        self._feasible, self._safe = feasible, safe
        self._make_safe()  # a reset may have left the rig on
        if options.get("known") is not None:
            options["known"] = list(options["known"])
        self._settings = dict(options, parameters=parameters)
        self._log = log
        self._open(retry)

    def _open(self, retry: bool) -> None:
        tidy_heap()
        self.store = store = Store(self._log)
        self._recovery = recovery = Recovery(store, self._settings, retry)
        self.optimizer = optimizer = Optimizer(**recovery.arguments())
        self._feed()
        stopping = Stopping(**recovery.first_stop_rules())
        self.stepper = Stepper(optimizer.search, stopping, optimizer.limits, optimizer.goals)
        guide = optimizer.search.guide
        if guide and optimizer.search.confirmation:  # to import these later would stall a `tell`
            verdict = "search.front_verdict" if guide.HAS_FRONT else "search.verdict"
            for name in (verdict, "model.estimates", "storage.checkpoint"):
                __import__("compactopt." + name)
        self._catching_up: Any = self._catch_up()
        self._unwritten: Event | None = None
        self._is_passed = False  # `feasible` has accepted the trial in hand
        self._is_asked = self._has_room = self._has_best = False

    def think(self) -> bool:
        """Do a slice of the work that is due. True while more remains."""
        self._feed()
        if self._catching_up:
            try:
                next(self._catching_up)
                return True
            except StopIteration:
                self._catching_up = None
            except BaseException as error:
                if isinstance(error, Exception) and self._recovery.is_restored:  # the log alone may do
                    self.store.remove(".state")
                    self.optimizer = self.stepper = None  # type: ignore[assignment]
                    self._open(self._recovery.retry)
                    return True
                self._catching_up = _raising(error)
                raise
        if self.optimizer.think():
            return True
        return bool(self._feasible) and not self._is_passed and not self._is_stuck() and self._screen()

    def ask(self) -> "Values":
        """The next values to measure, as a new dict. Asking again before `tell` gives the same."""
        self._catch_up_now()
        self._flush()
        while not self._is_passed:
            self._raise_complaint()
            if self.optimizer.done:
                raise RuntimeError("ask after the run is done: the budget is spent")
            self._screen()
        if not self._has_room:
            self.store.check_room()
            self._has_room = True
        self._is_asked = True
        self._feed()
        return self.optimizer.ask()

    def tell(self, value: "Any") -> None:
        """What the objective returned: a number, a pair or a dict. None is a failed trial."""
        self._catch_up_now()
        if not self._is_asked:
            raise RuntimeError("tell before ask")
        self._feed()
        self._record(self.stepper.observe(value))
        if self.optimizer.done or self.stepper.complaint:
            self._make_safe()
            self._raise_complaint()

    @property
    def done(self) -> bool:
        self._catch_up_now()
        while self._feasible and not self._is_passed and not self._is_stuck():
            self._screen()  # refusals may spend the rest of the budget
        return self.optimizer.done

    @property
    def result(self) -> Result:
        """The answer so far."""
        self._catch_up_now()
        self._finish_the_step()
        if self.stepper.notebook:
            self.stepper.notebook.fetch = self.store.measurements_at
        return Result(self.optimizer, self.stepper.stopped, self.stepper)

    @property
    def round(self) -> int:
        """How often `retune` has begun a new run."""
        return self._recovery.round

    def conclude(self) -> Result:
        """The result of a finished run, or TrialsFailed if no trial gave a cost."""
        result = self.result
        if result.x is None:
            raise TrialsFailed(self.stepper.all_failed(), result)
        return result

    def retune(self) -> None:
        """Begin a new run from the answer of this finished one."""
        if not self.done:
            raise RuntimeError("retune needs a finished run")
        self._flush()
        self.optimizer = self.stepper = None  # type: ignore[assignment]  # the heap may not hold two
        try:
            self._recovery.begin_round(best_values(self.store.log))
            header = self._recovery.first_header(Optimizer(**self._recovery.arguments()))
            self.store.rotate(self._described(header))
        finally:
            self._open(False)

    def begin_log(self) -> None:
        if not self._recovery.header:
            header = self._described(self._recovery.first_header(self.optimizer))
            self.store.begin(header)
            self._recovery.header = True

    def note_restart(self) -> None:
        """For `tune`, which measures at every boot: a trial that is cut off again and again has failed."""
        self._catch_up_now()
        if not self._recovery.header:
            self.begin_log()
        elif not self.optimizer.done:
            self.tries_again = True
            self.store.check_room()
            self.store.append(flash_log.BOOT)
            if self._recovery.boots + 1 >= MOST_BOOTS:
                self._finish_the_step()
                self._record(Observation(None, RESTARTED))
                self._raise_complaint()

    def _catch_up(self) -> "Iterator[object]":
        recovery = self._recovery
        if not recovery.restore(self.stepper):  # else this code has passed the test before
            yield from check_in_slices()
        yield from recovery.replay(self.stepper)
        self._clock = Clock(self.stepper.elapsed)
        self._has_best = bool(self.stepper.last_good and best_values(self.store.log))
        if self.optimizer.done:
            self._keep_best()  # the power may have failed just before

    def _catch_up_now(self) -> None:
        while self._catching_up:
            self.think()

    def _finish_the_step(self) -> None:
        while self._feed is not int and self.optimizer.think():
            self._feed()
        guide = self.optimizer.search.guide
        while guide and guide.HAS_FRONT and guide.settle():
            self._feed()

    def _is_stuck(self) -> bool:
        return self.optimizer.done or bool(self.stepper.complaint and not self.tries_again)

    def _raise_complaint(self) -> None:
        complaint = self.stepper.complaint
        if complaint and not self.tries_again:
            result = self.result
            result.stopped = "failures"
            raise TrialsFailed(complaint, result)

    def _screen(self) -> bool:
        """Pass the next candidate, or record its refusal and return True."""
        self._finish_the_step()
        self.optimizer.ask_raw()
        if self._feasible:
            values = self.optimizer.ask()
            try:
                failure = None if self._feasible(**values) else Observation(None, REFUSED)
            except Exception as error:
                failure = of_error(error, values, 1)
            if failure:
                self._record(failure)
                return True
        self._is_passed = True
        return False

    def _record(self, observation: Observation) -> None:
        search, store, recovery = self.optimizer.search, self.store, self._recovery
        self._is_passed = self._is_asked = False
        self.tries_again = self.tries_again and observation.is_refused()
        self._flush()
        self.begin_log()
        if recovery.is_checkpoint_due(search):
            self.keep_files(bool(search.confirmation), True)
        observation = _as_logged(observation)
        best = search.best_cost
        self._unwritten = self.stepper.record(observation, self._clock.elapsed(), store.size)
        self._flush()
        is_first = observation.ranked and not self._has_best and search.best_cost is not best
        if self.optimizer.done or is_first or (not search.confirmation and search.best_cost is not best):
            self.keep_files(True, False)
        self._has_room = store.has_room()

    def keep_files(self, best: bool, checkpoint: bool) -> None:
        """Write what stands beside the log."""
        if best:
            self._keep_best()
        if checkpoint:
            self._recovery.save(self.stepper)

    def _flush(self) -> None:
        """A record that could not be written is kept, and nothing more is measured until it is."""
        if self._unwritten:
            self._unwritten.place = self.store.size
            self.store.append(*flash_log.packed(self._unwritten))
            self._unwritten = None

    def _keep_best(self) -> None:
        """Values that have been confirmed stand until a later run has ended."""
        recovery, search = self._recovery, self.optimizer.search
        if (recovery.round or (recovery.was_done and search.confirmation)) and not self.optimizer.done:
            self._has_best = True
            return
        self._finish_the_step()
        point, cost = self.optimizer.verdict()[:2]
        self._has_best = cost is not None and cost[0] <= 0
        if self._has_best:
            self.store.keep_best(self.optimizer.space.decode(point))

    def _make_safe(self) -> None:
        if self._safe:
            from .run.hooks import run_uninterrupted

            run_uninterrupted(self._safe)

    def _described(self, header: dict) -> dict:
        header["board"] = [__version__, sys.version, getattr(sys.implementation, "_machine", sys.platform)]
        header["float32"] = 1.0 + 1e-10 == 1.0
        return header


def _as_logged(observation: Observation) -> Observation:
    """An RP2350 packs 1e-39 as 0, and a replay will have only that."""
    if observation.ranked:
        notes, observation.measurements = observation.measurements, None
        logged = unpack(pack(observation))
        observation.ranked, observation.second = logged.ranked, logged.second
        observation.margins, observation.measurements = logged.margins, notes
    return observation


def _raising(error: BaseException) -> "Any":
    """Stands for a replay that has failed, so that no later call goes on from half a state."""

    class Failed:
        def __next__(self) -> None:
            raise error

    return Failed()
