"""One checksummed line of ASCII, for the serial link and the flash log. docs/formats.md has the layout."""

from binascii import a2b_base64, b2a_base64, crc32


def encode(mark: bytes, sequence: int, flag: str, data: bytes = b"") -> bytes:
    """A line is 4n + 14 bytes, or one more with CRLF: never a multiple of 64, on which USB can stall."""
    body = mark + ("%02x%s" % (sequence, flag)).encode() + b2a_base64(data, newline=False)
    return body + _checksum(body) + b"\n"


def decode(mark: bytes, line: bytes) -> "tuple[int, str, bytes] | None":
    """The sequence number, flag and data of the frame that ends the line, if it has a sound one."""
    first, end = max(0, line.rfind(mark)), len(line)
    while end and line[end - 1] in (9, 10, 13, 32):
        end -= 1
    body = memoryview(line)[first : max(first, end - 8)]  # no copy, as a line may fill the heap
    if len(body) < 5 or line[first : first + 2] != mark or line[end - 8 : end] != _checksum(body):
        return None
    try:
        return int(line[first + 2 : first + 4].decode(), 16), chr(body[4]), a2b_base64(body[5:])
    except ValueError:
        return None


def _checksum(body: "bytes | memoryview") -> bytes:
    return ("%08x" % crc32(body)).encode()
