# This runs on the board, at the head of the package's __init__. See pack.py.

from binascii import crc32
from gc import collect

if False:  # for type checkers
    from typing import Any


class _Pack:
    """A read-only file system with just what `import` asks of one. The class itself is mounted."""

    def mount(*_: object) -> None:
        pass

    umount = mount

    def ilistdir(*_: object) -> "Any":
        return iter(())

    def open(path: "Any", mode: str = "rb") -> "Any":
        """The pack itself, at the module's first byte. The loader stops at the module's last."""
        if mode:  # else the garbage of many imports leaves the heap in small pieces
            collect()
        key = crc32(path.encode()).to_bytes(4, "little")
        file = open(__file__.rpartition("/")[0] + "/modules", "rb")  # noqa: SIM115
        file.seek(key[0] * 8)
        while any(slot := file.read(8)):
            if slot[:4] == key:
                file.seek(int.from_bytes(slot[4:], "little"))
                return file
        file.close()
        raise OSError(2)

    def stat(path: "Any") -> "tuple[int, ...]":
        if path[-3:] == ".py":
            raise OSError(2)
        _Pack.open(path, "").close()
        return (0x8000 if "." in path else 0x4000,) + (0,) * 9


__path__ = "/.co"  # short, as the path of each module that is imported stays in the heap
try:  # noqa: SIM105
    __import__("vfs").umount(__path__)  # that of an earlier import
except OSError:
    pass
__import__("vfs").mount(_Pack, __path__)
