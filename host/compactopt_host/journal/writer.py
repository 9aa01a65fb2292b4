"""Appends records, each on disk before the call returns."""

import os
from pathlib import Path
from typing import Self

from ..errors import CompactoptError
from .records import Record, seal


def refuse_existing(path: Path) -> None:
    if path.exists():
        raise CompactoptError(
            f"{path} exists, and a journal is never overwritten. Use --resume or another name"
        )


class Writer:
    def __init__(self, path: Path, keep_bytes: int | None = None, durable: bool = True) -> None:
        """Make a new file; or go on after the first `keep_bytes` of an old one, which drops a torn line."""
        self._file = path.open("xb" if keep_bytes is None else "r+b")
        self._durable = durable
        if keep_bytes is not None:
            self._file.truncate(keep_bytes)
            self._file.seek(max(0, keep_bytes - 1))
            if self._file.read(1) not in (b"\n", b""):
                self._file.write(b"\n")
        elif os.name == "posix":  # the new name must survive a power loss too
            folder = os.open(path.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            except OSError:
                pass  # some network file systems cannot
            finally:
                os.close(folder)

    def append(self, record: Record) -> None:
        self._file.write(seal(record))
        self._file.flush()
        if self._durable:
            os.fsync(self._file.fileno())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()
