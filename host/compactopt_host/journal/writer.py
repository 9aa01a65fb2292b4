"""Appends records, each on disk before the call returns."""

import contextlib
import os
from pathlib import Path
from typing import Self

from ..text.errors import CompactoptError
from .records import Record, seal


def refuse_existing(path: Path, remedy: str = "Name another with --journal") -> None:
    if path.exists():
        raise CompactoptError(f"{path} exists, and a journal is never overwritten. {remedy}")


class Writer:
    def __init__(
        self, path: Path, keep_bytes: int | None = None, durable: bool = True, encoding: str = "utf-8"
    ) -> None:
        """Make a new file; or go on after the first `keep_bytes` of an old one, which drops a torn line."""
        self._path, self._durable, self._encoding = path, durable, encoding
        # Unbuffered, so that a write that has failed is not tried again when the file closes.
        self._file = path.open("xb" if keep_bytes is None else "r+b", buffering=0)
        if keep_bytes is not None:
            newline = "\n".encode(encoding)
            self._file.truncate(keep_bytes)
            self._file.seek(max(0, keep_bytes - len(newline)))
            if self._file.read() not in (newline, "\r".encode(encoding), b""):
                self._file.write(newline)
        elif os.name == "posix":  # the new name must survive a power loss too
            folder = os.open(path.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            except OSError:
                pass  # some network file systems cannot
            finally:
                os.close(folder)

    def append(self, record: Record) -> None:
        data, length = seal(record).decode().encode(self._encoding), self._file.tell()
        try:
            while data:
                data = data[self._file.write(data) :]
            if self._durable:
                os.fsync(self._file.fileno())
        except OSError as error:
            with contextlib.suppress(OSError):
                self._file.truncate(self._file.seek(length))
            lost = (
                f" Trial {record['trial']} (cost {record['cost']}) is not in it." if "trial" in record else ""
            )
            raise CompactoptError(
                f"cannot write {self._path}: {error.strerror}.{lost} "
                "Make room or mend the disk, then run the same command with --resume"
            ) from error

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()
