"""The journal's lines. docs/formats.md describes each field."""

import json
import math
import zlib
from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any

from compactopt import __version__
from compactopt.hints import Pair as Pair

from ..tuning.model import Plan

FORMAT = "compactopt-journal"
VERSION = 2
Record = dict[str, Any]
_SEAL_LENGTH = len(', "crc": "00000000"}')


def header_record(plan: Plan, objective: dict[str, Any], machine: str) -> Record:
    return {
        "format": FORMAT,
        "version": VERSION,
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "compactopt": __version__,
        "revision": plan.revision,
        "machine": machine,
        "objective": objective,
        **asdict(plan),
        "options": {key: value for key, value in plan.options.items() if key != "revision"},
    }


def plan_of(header: Record) -> Plan:
    parts = header["parameters"], header["options"], header["stop"]
    return Plan(*parts, header.get("limits", {}), header.get("known", [])).at_revision(header["revision"])


def change_record(plan: Plan) -> Record:
    return {"change": {"budget": plan.options["budget"], "stop": plan.stop}}


def withdrawal_record(why: str, kept: int) -> Record:
    return {"withdrawn": why, "trials": kept}


def trial_record(
    number: int, params: Record, raw: list[Any], pair: Pair | None, failure: str | None, **notes: Any
) -> Record:
    record = {"trial": number, "params": params, "cost": pair and pair[1]}
    optional = {"violation": (pair and pair[0]) or None, "failure": failure, **notes}
    return record | {key: value for key, value in optional.items() if value is not None} | {"raw": raw}


def pair_of(record: Record) -> Pair | None:
    cost = record["cost"]
    return None if cost is None else (record.get("violation", 0.0), cost)


def is_sound_trial(record: Record) -> bool:
    cost = record.get("cost", "")
    numbers = (0 if cost is None else cost, record.get("violation", 0), record.get("elapsed", 0))
    return (
        type(record.get("params")) is dict
        and type(record.get("raw")) is list
        and type(record.get("measurements", {})) is dict
        and all(
            (type(x) is float and math.isfinite(x)) or (type(x) is int and abs(x) < 1e300) for x in numbers
        )
    )


def seal(record: Record) -> bytes:
    """The record's line. The checksum catches an edited cost that leaves the order of costs as it was."""
    body = json.dumps(record, allow_nan=False).encode()[:-1]
    return body + b', "crc": "%08x"}\n' % zlib.crc32(body)


def is_sealed(record: Record, line: str) -> bool:
    if record.get("crc") == f"{zlib.crc32(line[:-_SEAL_LENGTH].encode(errors='replace')):08x}":
        return True
    respaced = json.dumps({key: value for key, value in record.items() if key != "crc"}).encode()[:-1]
    return record.get("crc") == f"{zlib.crc32(respaced):08x}"
