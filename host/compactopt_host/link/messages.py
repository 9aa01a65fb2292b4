"""The agent's commands, as bytes. docs/formats.md lists them."""

import json
import struct
from typing import Any

from compactopt.link import growth
from compactopt.link.agent import HAS_COST, HAS_VIOLATION, WIND_UP
from compactopt.run import exact_json
from compactopt.run.outcome import REFUSED
from compactopt.space.choose import search_arguments

from ..journal.records import Record, pair_of
from ..objective.board_source import board_functions, check_source
from ..tuning.model import Plan, Tuning
from ..tuning.user_code import Reference, read_source


def order_key(value: float) -> bytes:
    """64 bits that order as the floats do, so the board ranks doubles without holding one."""
    (bits,) = struct.unpack(">Q", struct.pack(">d", value + 0.0))
    return (bits ^ (2**64 - 1 if bits >> 63 else 2**63)).to_bytes(8)


def cost_entry(record: Record, leashed: bool = False) -> bytes:
    """For any record of the journal, or an earlier measurement with its `point`."""
    if "change" in record:
        return bytes([growth.BUDGET | HAS_COST]) + record["change"]["budget"].to_bytes(8)
    if point := record.get("visited"):
        return bytes([growth.VISITED]) + struct.pack(f"<{len(point)}i", *point) if leashed else b""
    flags = WIND_UP if "stop" in record else 0
    if record.get("free"):
        flags |= growth.REFUSED | growth.FREE
    elif leashed and record.get("failure") == REFUSED:
        flags |= growth.REFUSED
    keys = b""
    if pair := pair_of(record):
        flags |= HAS_COST | (HAS_VIOLATION if pair[0] > 0 else 0)
        keys = order_key(pair[1]) + (order_key(pair[0]) if pair[0] > 0 else b"")
    if point := record.get("point"):
        return bytes([flags | growth.KNOWN]) + keys + struct.pack(f"<{len(point)}i", *point)
    return bytes([flags]) + keys


def known_records(plan: Plan) -> list[Record]:
    rows = plan.space_and_known()[1]
    return [{"point": point, "cost": pair and pair[1], "violation": pair and pair[0]} for point, pair in rows]


def search_command(plan: Plan) -> bytes:
    """The start, the levels and the reach go as the laptop's integers, so the board rounds nothing."""
    about = search_arguments(plan.space_and_known()[0])
    return b"S" + _json(plan.options | {name: value for name, value in about.items() if value})


def rig_command(tuning: Tuning) -> bytes:
    spec, names = tuning.objective, sorted(tuning.plan.parameters)
    assert isinstance(spec.cost, Reference)
    about = {"file": spec.cost.path.name, "silence": spec.silence, "names": names}
    about |= board_functions(spec) | {"checked": check_source(spec, names)}
    return b"C" + _json(about) + b"\n" + read_source(spec.cost.path).encode()


def measure_command(params: dict[str, Any]) -> bytes:
    return b"M" + _json(params)


def _json(value: Any) -> bytes:
    return json.dumps(exact_json.freeze(value), separators=(",", ":"), ensure_ascii=False).encode()
