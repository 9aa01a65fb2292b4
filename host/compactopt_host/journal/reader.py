"""Reads a journal one line at a time, so that its length costs no memory."""

import codecs
import json
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from ..errors import CompactoptError
from .records import FORMAT, VERSION, Record, is_sealed

LONGEST_LINE = 16_000_000


class Mismatch(CompactoptError):
    """The journal is not what its seed and costs give."""


class Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.torn = False  # the last line was cut short, and is left out
        with self._open() as file:
            line = file.readline(LONGEST_LINE)
        self.sound_bytes = self._header_bytes = len(line)  # up to the end of the last trial read
        line = line.removeprefix(codecs.BOM_UTF8)
        header = _parse(line)
        if not header or header.get("format") != FORMAT:
            raise CompactoptError(f"{path} is not a compactopt journal: its first line is no header")
        if header.get("version") != VERSION:
            raise CompactoptError(f"{path} has format {header.get('version')!r}; it needs a newer compactopt")
        self.header = header
        self.header_sealed = is_sealed(header, line)

    def records(self) -> Iterator[tuple[Record, bool]]:
        """Each record after the header, and whether its checksum holds."""
        with self._open() as file:
            offset = self.sound_bytes = file.seek(self._header_bytes)
            trial = 0
            for number, line in enumerate(iter(lambda: file.readline(LONGEST_LINE), b""), 2):
                record = _parse(line)
                if record is None and line.strip():
                    if file.read(4096).strip():
                        raise Mismatch(f"trial {trial + 1} is missing: line {number} is damaged")
                    self.torn = True
                    return
                offset += len(line)
                if record is not None:
                    if "end" not in record:
                        trial += 1
                        self.sound_bytes = offset
                    yield record, is_sealed(record, line)

    def trials(self) -> Iterator[Record]:
        return (record for record, _ in self.records() if "trial" in record)

    def _open(self) -> BinaryIO:
        try:
            return self.path.open("rb")
        except OSError as error:
            raise CompactoptError(f"cannot read {self.path}: {error.strerror}") from error


def _parse(line: bytes) -> Record | None:
    try:
        record = json.loads(line.decode())
    except (ValueError, RecursionError):
        return None
    return record if isinstance(record, dict) else None
