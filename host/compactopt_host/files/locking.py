"""Keeps two runs out of one file, on every system. The lock dies with its process."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from ..text.errors import CompactoptError


@contextmanager
def exclusive(path: Path) -> Iterator[None]:
    real = path.resolve()
    lock = FileLock(real.with_name(f".{real.name}.lock"))
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise CompactoptError(f"{path} is in use by another run") from None
    try:
        yield
    finally:
        lock.release()
