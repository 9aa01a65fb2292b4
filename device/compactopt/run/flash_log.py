"""The log of a run on the board alone: checksummed lines, only ever appended. See docs/formats.md."""

import os
import struct

from .lines import decode, encode
from .outcome import pack_outcome, unpack_outcome

if False:  # for type checkers
    from collections.abc import Iterable, Iterator
    from typing import Any

    from ..hints import Notes, Pair, Point


FORMAT = 2
MARK = b"#L"
HEADER = "H"
TRIAL = "T"
BOOT = "B"
CHANGE = "C"
WITHDRAWAL = "W"
_FREE = 128  # in the byte of the stop rule
STOPS = (None, "target", "stall", "seconds")


def append(path: str, kind: str, data: bytes = b"") -> None:
    try:
        with open(path, "ab") as file:
            # The first newline ends whatever a power loss tore.
            file.write((b"" if kind == TRIAL else b"\n") + encode(MARK, FORMAT, kind, data))
    except OSError as error:
        raise OSError(error.errno, "cannot write %s (%s). Make room, and tune carries on" % (path, error))
    if hasattr(os, "sync") and not hasattr(os, "fork"):  # a board; on a laptop it would sync every disk
        os.sync()


def pack_trial(
    number: int,
    elapsed: int,
    stop: "str | None",
    raw: "Point",
    pair: "Pair | None",
    reason: "str | None",
    notes: "Notes | None" = None,
    free: bool = False,
) -> bytes:
    return (
        struct.pack("<IIHB", number, elapsed, len(raw), STOPS.index(stop) + _FREE * free)
        + bytes(raw)
        + pack_outcome(pair, reason, notes)
    )


def records(lines: "Iterable[bytes]") -> "Iterator[tuple[str, Any]]":
    """Like `entries`, with only the first five fields of a trial."""
    for kind, entry in entries(lines):
        yield kind, entry[:5] if kind == TRIAL else entry


def entries(lines: "Iterable[bytes]") -> "Iterator[tuple[str, Any]]":
    """Yield (HEADER, JSON), (CHANGE, JSON), (BOOT, None), (WITHDRAWAL, how many trials stay) and
    (TRIAL, (elapsed, stop, raw bytes, pair, reason, notes, free, number)).

    A torn line is skipped. A trial that is missing before a later one is an error.
    """
    expected = 0  # the header, then each trial's number
    for line in lines:
        frame = decode(MARK, line)
        if not frame:
            if not expected and line[:2].strip(b"\n\0\xff") not in (b"", b"#", MARK):
                raise ValueError("it is not a compactopt log")
            continue
        version, kind, data = frame
        if version > FORMAT:
            raise ValueError("its format %d needs a newer compactopt" % version)
        if (kind == HEADER) != (expected == 0):
            raise ValueError("its header is damaged")
        if kind == TRIAL:
            number, elapsed, size, stop = struct.unpack("<IIHB", data[:11])
            if number != expected:
                raise ValueError("trial %d is damaged" % expected)
            end = 11 + 4 * size
            notes: Notes = {}
            pair, reason = unpack_outcome(data[end:], notes)
            yield (
                kind,
                (elapsed, STOPS[stop % _FREE], data[11:end], pair, reason, notes, stop >= _FREE, number),
            )
        elif kind == WITHDRAWAL:
            expected = int(data) + 1
            yield kind, expected - 1
        else:
            yield kind, data or None
        expected += kind in (HEADER, TRIAL)


def is_withdrawn(trial: int, later_withdrawals: "list[int]") -> bool:
    """Each withdrawal says how many trials stay. The journal goes by this rule too."""
    return any(trial > kept for kept in later_withdrawals)
