"""Turns the log of a run on the board alone into a journal."""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from compactopt import exact_json, flash_log
from compactopt.stopping import RULES

from ..errors import CompactoptError
from ..tuning.model import Plan
from .records import Record, header_record, trial_record
from .replay import Replay
from .writer import Writer, refuse_existing


def journal_from_log(log: Path, journal: Path) -> None:
    refuse_existing(journal)
    try:
        for _ in _convert(log):  # first a dry run, so that a bad log leaves no journal
            pass
    except (ValueError, TypeError, KeyError, IndexError, struct.error) as error:
        raise CompactoptError(f"cannot read the board's log: {error}") from error
    with Writer(journal, durable=False) as writer:
        for record in _convert(log):
            writer.append(record)


def _convert(log: Path) -> Iterator[Record]:
    with log.open("rb") as lines:
        records = flash_log.records(lines)
        _, data = next(records, (None, None))
        if data is None:
            raise ValueError("it has no header")
        header = exact_json.loads(data)
        settings = header["settings"]
        revision = settings.pop("revision")
        plan = _plan(settings)
        if header["float32"]:
            tidy = _plan(_as_typed(settings))
            plan = tidy if tidy.optimizer().space.start == plan.optimizer().space.start else plan
        machine = "{2}, {1}, alone".format(*header["board"])
        yield header_record(plan, {"board": "alone"}, machine) | {"revision": revision}

        replay = Replay(plan)
        space = replay.optimizer.space
        number = 0
        for kind, record in records:
            if kind == flash_log.TRIAL:
                number += 1
                elapsed, stop, packed, pair, reason = record
                raw = list(struct.unpack(f"<{space.size}i", packed))
                trial = trial_record(number, space.decode(raw), raw, pair, reason, elapsed=elapsed, stop=stop)
                yield trial
                if not replay.optimizer.done:
                    replay.search.ask_raw()
                    replay.search.tell(pair)
                    replay.advance(trial)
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
