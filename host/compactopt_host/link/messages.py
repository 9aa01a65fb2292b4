"""The agent's commands, as bytes. docs/formats.md lists them."""

import json
import struct
from typing import Any

from compactopt.link.agent import HAS_COST, HAS_VIOLATION, WIND_UP
from compactopt.run import exact_json

from ..journal.records import Record, pair_of
from ..objective.board_source import board_functions, check_source
from ..tuning.model import Plan, Tuning
from ..user_code import Reference, read_source


def order_key(value: float) -> bytes:
    """64 bits that order as the floats do, so the board ranks doubles without holding one."""
    (bits,) = struct.unpack(">Q", struct.pack(">d", value + 0.0))
    return (bits ^ (2**64 - 1 if bits >> 63 else 2**63)).to_bytes(8)


def cost_entry(record: Record) -> bytes:
    flags = WIND_UP if "stop" in record else 0
    pair = pair_of(record)
    if pair is None:
        return bytes([flags])
    if pair[0] > 0:
        return bytes([flags | HAS_COST | HAS_VIOLATION]) + order_key(pair[1]) + order_key(pair[0])
    return bytes([flags | HAS_COST]) + order_key(pair[1])


def search_command(plan: Plan) -> bytes:
    """The start and the levels go as the laptop's integers, so the board rounds nothing."""
    space = plan.optimizer().space
    about = {"size": space.size, "start": space.start, "levels": space.levels, "unordered": space.unordered}
    return b"S" + _json(plan.options | about)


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
