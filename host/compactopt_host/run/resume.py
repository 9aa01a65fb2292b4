"""Carrying a run on from its journal."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import CompactoptError
from ..journal.reader import NoHeader, Reader
from ..journal.records import Record, header_record
from ..journal.replay import Replay
from ..tuning.model import Tuning


def recover(path: Path, tuning: Tuning) -> tuple[Replay, Reader | None]:
    """The run's state, and its journal, read to the end, if that has a header."""
    if not path.exists():
        raise CompactoptError(f"there is no journal {path} to resume")
    try:
        reader = Reader(path)
    except NoHeader:
        return Replay(tuning.plan), None
    replay = Replay.of(reader)
    plan = tuning.plan.at_revision(tuning.plan.options.get("revision", replay.plan.revision))
    now = header_record(plan, tuning.objective.describe(), "")
    if changes := list(_changes(_binding(reader.header), _binding(now), "")):
        raise CompactoptError(f"cannot resume {path}, because settings changed: {'; '.join(changes[:10])}")
    replay.referee.stopping = tuning.plan.stopping()
    replay.read(reader)
    return replay, reader


def _binding(header: Record) -> Record:
    """max_failures, like the time limit, may change: it decides no candidate."""
    stop = {key: value for key, value in header["stop"].items() if key != "max_failures"}
    return header["options"] | {
        "revision": header["revision"],
        "stop": stop,
        "parameters": header["parameters"],
        "objective": header["objective"],
    }


def _changes(old: Any, new: Any, where: str) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from _changes(old.get(key), new.get(key), f"{where}.{key}".lstrip("."))
    elif old != new:
        was, now = ("not set" if value is None else repr(value)[:80] for value in (old, new))
        yield f"{where} was {was} and is now {now}"
