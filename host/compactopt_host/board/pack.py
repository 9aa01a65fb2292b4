"""Puts the compiled package into one file, because each file and folder takes whole blocks of flash.

The file begins with a hash table of 8-byte slots: the CRC-32 of a path, and where its module begins. A path's
search starts at the slot of that CRC's lowest byte, and ends at an empty one. The modules follow.
"""

import shutil
import struct
import zlib
from pathlib import Path

READER = Path(__file__).with_name("pack_reader.py")


def pack(package: Path) -> None:
    """Leaves only __init__.mpy, which must begin with the READER, and `modules`."""
    paths = sorted(set(package.rglob("*")) - {package / "__init__.mpy"})
    slots = [bytes(8)] * (256 + len(paths))
    modules = b""
    for path in paths:
        key = zlib.crc32(f"/{path.relative_to(package).as_posix()}".encode())
        slots[slots.index(bytes(8), key & 255)] = struct.pack("<II", key, 8 * len(slots) + len(modules))
        modules += path.read_bytes() if path.is_file() else b""
    for path in set(paths) & set(package.iterdir()):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    (package / "modules").write_bytes(b"".join(slots) + modules)
