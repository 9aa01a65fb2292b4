"""One checksummed line of ASCII, for the serial link and the flash log. docs/formats.md has the layout."""

from binascii import a2b_base64, b2a_base64, crc32


def encode(mark: bytes, sequence: int, flag: str, data: bytes = b"") -> bytes:
    """A line is 4n + 14 bytes, or one more with CRLF: never a multiple of 64, on which USB can stall."""
    body = mark + ("%02x%s" % (sequence, flag)).encode() + b2a_base64(data)[:-1]
    return body + _checksum(body) + b"\n"


def decode(mark: bytes, line: bytes) -> "tuple[int, str, bytes] | None":
    """The sequence number, flag and data of the frame that ends the line, if it has a sound one."""
    line = line[max(0, line.rfind(mark)) :].rstrip()
    if len(line) < 13 or not line.startswith(mark) or line[-8:] != _checksum(line[:-8]):
        return None
    try:
        return int(line[2:4].decode(), 16), chr(line[4]), a2b_base64(line[5:-8])
    except ValueError:
        return None


def _checksum(body: bytes) -> bytes:
    return ("%08x" % crc32(body)).encode()
