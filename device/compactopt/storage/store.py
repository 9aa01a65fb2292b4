"""The files of a run on the board alone. docs/formats.md names them."""

import json
import os
from binascii import crc32

from ..run import exact_json
from . import flash_log

if False:  # for type checkers
    from collections.abc import Iterator
    from typing import Any

_TAIL = 200  # bytes of the log before a checkpoint's place, by which it knows its log
_SPARE_BLOCKS = 2  # littlefs copies a file's last block to add to it, and may split a folder's


def best_values(log: "Any" = "tuning.log") -> "dict | None":
    """The best values so far that keep to the limits, or None. It does not replay the log."""
    try:
        with open(str(log) + ".best", "rb") as file:
            return exact_json.loads(file.read())
    except (OSError, ValueError):
        return None


def exists(path: str) -> bool:
    try:
        return bool(os.stat(path))
    except OSError:
        return False


class Store:
    def __init__(self, log: "Any") -> None:
        path = str(log)  # made absolute, as the objective may change the working folder
        if hasattr(os, "path"):
            path = os.path.abspath(path)
        elif not path.startswith("/"):
            path = os.getcwd().rstrip("/") + "/" + path
        self.log = path
        if not exists(path) and exists(path + ".next"):  # the power failed within `rotate`
            os.rename(path + ".next", path)
        self.size = os.stat(path)[6] if exists(path) else 0
        self.header_crc = 0
        self._longest = 0  # of the lines that it has seen

    def frames(self, place: int = 0, expected: int = 0) -> "Iterator[tuple[str, bytes, int, int]]":
        if self.size:
            with open(self.log, "rb") as file:
                file.seek(place)
                for frame in flash_log.frames(file, place, expected):
                    self._longest = max(self._longest, len(frame[1]) * 4 // 3 * (frame[0] == flash_log.TRIAL))
                    yield frame

    def header(self) -> "dict | None":
        if self.size:
            with open(self.log, "rb") as file:
                for _, data, _, _ in flash_log.frames(file):
                    self.header_crc = crc32(data)
                    return exact_json.loads(data)
        return None

    def begin(self, header: dict) -> None:
        data = json.dumps(exact_json.freeze(header)).encode()
        self.check_room(len(data) * 4 // 3)
        self.append(flash_log.HEADER, data)
        self.header_crc = crc32(data)

    def append(self, kind: str, data: bytes = b"") -> None:
        try:
            added = flash_log.append(self.log, kind, data)
        except OSError:
            self.size = os.stat(self.log)[6] if exists(self.log) else 0
            raise
        self.size += added
        self._longest = max(self._longest, added * (kind == flash_log.TRIAL))

    def measurements_at(self, place: int) -> dict:
        with open(self.log, "rb") as file:
            file.seek(place)
            frame: Any = None
            while not frame:
                frame = flash_log.decode(flash_log.MARK, file.readline())
        return flash_log.event_of(frame[1], frame[2]).observation.measurements  # type: ignore[union-attr]

    def fingerprint(self, place: int) -> list:
        """Of this log up to a place."""
        with open(self.log, "rb") as file:
            file.seek(max(0, place - _TAIL))
            return [self.header_crc, place, crc32(file.read(min(place, _TAIL)))]

    def has_room(self, more: int = 0) -> bool:
        """For the next trial's record, the best values, and so many more bytes."""
        try:
            found = os.statvfs(self.log.rpartition("/")[0] or "/")
        except (AttributeError, OSError):  # Windows; a write that fails still says so
            return True
        return not found[2] or found[4] >= _SPARE_BLOCKS + (self._longest + more + found[1] - 1) // found[1]

    def check_room(self, more: int = 0) -> None:
        """The checkpoint gives way first."""
        if not self.has_room(more):
            self.remove(".state")
            if not self.has_room(more):
                text = "the flash is too full for %s and its .best, so nothing is measured" % self.log
                raise OSError(28, text + ". Make room, and tune carries on")

    def keep_best(self, values: "dict | None") -> None:
        if values != best_values(self.log):
            self.replace(".best", [json.dumps(exact_json.freeze(values)).encode()])

    def replace(self, ending: str, pieces: list) -> None:
        """Never by half."""
        try:
            flash_log.write(self.log + ".new", "wb", pieces)
            _rename(self.log + ".new", self.log + ending)
        except OSError as error:
            self.remove(".new")
            text = "cannot write %s%s (error %s). Make room, and tune carries on"
            raise OSError(error.errno, text % (self.log, ending, error.errno))

    def remove(self, ending: str) -> None:
        if exists(self.log + ending):
            os.remove(self.log + ending)

    def rotate(self, header: dict) -> None:
        """Keep the log as the last finished one, and begin another. A cut at any point leaves one in hand."""
        data = json.dumps(exact_json.freeze(header)).encode()
        self.check_room(len(data) * 4 // 3)
        self.remove(".state")
        self.replace(".next", [flash_log.encode(flash_log.MARK, flash_log.FORMAT, flash_log.HEADER, data)])
        _rename(self.log, self.log + ".last")
        _rename(self.log + ".next", self.log)


def _rename(old: str, new: str) -> None:
    getattr(os, "replace", os.rename)(old, new)
