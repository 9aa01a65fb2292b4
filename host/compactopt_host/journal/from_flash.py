"""Turns the log of a run on the board alone into a journal."""

import struct
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from compactopt.run import exact_json, flash_log
from compactopt.run.stopping import RULES

from ..errors import CompactoptError
from ..tuning.model import Plan
from .reader import Mismatch
from .records import Record, header_record, trial_record
from .replay import Replay, Verdict, judge
from .writer import Writer, refuse_existing


def journal_from_log(log: Path, journal: Path) -> Verdict:
    """Convert and verify in one pass. A log that cannot be read leaves no journal."""
    refuse_existing(journal)
    with log.open("rb") as lines, tempfile.TemporaryDirectory(dir=journal.parent) as folder:
        draft = Path(folder, journal.name)
        try:
            with Writer(draft, durable=False) as writer:
                verdict = _convert(flash_log.records(lines), writer)
        except (ValueError, TypeError, KeyError, IndexError, struct.error) as error:
            raise CompactoptError(f"cannot read the board's log: {error}") from error
        refuse_existing(journal)
        draft.rename(journal)
    return verdict


def _convert(records: Iterator[tuple[str, Any]], writer: Writer) -> Verdict:
    _, data = next(records, (None, None))
    if data is None:
        raise ValueError("it has no header")
    header = exact_json.loads(data)
    plan = _plan(header["settings"])
    if header["float32"]:
        tidy = _plan(_as_typed(header["settings"]))
        plan = tidy if tidy.optimizer().space.start == plan.optimizer().space.start else plan
    writer.append(header_record(plan, {"board": "alone"}, "{2}, {1}, alone".format(*header["board"])))

    replay, mismatch = Replay(plan), None
    for record in _journal_records(records, replay):
        writer.append(record)
        try:
            replay.follow(() if mismatch else [(record, True)])
        except Mismatch as error:  # the rest is converted all the same, so that no measurement is lost
            mismatch = error
    return judge(replay, mismatch)


def _journal_records(records: Iterator[tuple[str, Any]], replay: Replay) -> Iterator[Record]:
    space = replay.optimizer.space
    number = 0
    for kind, record in records:
        if kind == flash_log.TRIAL:
            number += 1
            elapsed, stop, packed, pair, reason = record
            raw = list(struct.unpack(f"<{space.size}i", packed))
            yield trial_record(number, space.decode(raw), raw, pair, reason, elapsed=elapsed, stop=stop)
    if not replay.optimizer.done:
        yield {"end": "pulled from the board", "trials": number}


def _plan(settings: dict[str, Any]) -> Plan:
    options: dict[str, Any] = {"algorithm": "auto", "budget": 200, "seed": 1} | settings
    stop = {name: options.pop(name) for name in RULES if name in options}
    starts = options.pop("x0", None) or {}
    parameters = {}
    for name, spec in sorted(options.pop("parameters").items()):
        spec = spec if isinstance(spec, dict) else {"low": spec[0], "high": spec[1]}
        parameters[name] = spec | ({"start": starts[name]} if name in starts else {})
    return Plan(parameters, options, stop)


def _as_typed(value: Any) -> Any:
    """The board's 0.009999999776 was typed as 0.01."""
    if isinstance(value, dict):
        return {key: _as_typed(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_typed(item) for item in value]
    return float(str(np.float32(value))) if isinstance(value, float) else value
