"""From the bytes that an editor saved to TOML data."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from ..errors import CompactoptError
from ..wording import printable

MOST_BYTES = 1_000_000
LONGEST_LINE = 32_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HINTS = (
    ("[“”‘’„]", "use straight quotes"),
    ("[\u00a0\u200b\u3000\ufeff]", "it has an invisible or no-break space"),
    ("[−–]", "use a plain minus sign"),
    (r"=\s*-?\d+,\d", "write decimals with a point"),
    (r'"[^"]*\\', "write paths with /, or in single quotes"),
    (r"=\s*(True|False|TRUE|FALSE)\b", "write true and false in lower case"),
    (r"=\s*-?\.\d", "write 0.5, not .5"),
)


def read_toml(path: Path) -> dict[str, Any]:
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise CompactoptError(f"it is larger than the limit of {MOST_BYTES:,} bytes")
    text, certain = _decode(data)
    lines = re.split("\r\n|\r|\n", text.lstrip("\ufeff").rstrip("\x1a\0"))
    for number, line in enumerate(lines, 1):
        if len(line) > LONGEST_LINE:
            raise CompactoptError(f"line {number} is longer than the limit of {LONGEST_LINE:,} characters")
    table = _parse(lines)
    if not certain and "\ufffd" in repr(table):
        # In comments the code page does not matter. In a value, a guess could tune the wrong thing.
        number = next(
            (n for n, line in enumerate(lines, 1) if "\ufffd" in line.partition("#")[0]),
            next(n for n, line in enumerate(lines, 1) if "\ufffd" in line),
        )
        raise CompactoptError(
            f"line {number} has a character in an unknown code page; save the file as UTF-8"
        )
    return table


def _decode(data: bytes) -> tuple[str, bool]:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 0 in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding), True
    except UnicodeDecodeError:
        return data.decode(encoding, errors="replace"), False


def _parse(lines: list[str]) -> dict[str, Any]:
    try:
        return tomllib.loads("\n".join(lines) + "\n")
    except RecursionError:
        raise CompactoptError("its brackets are nested too deeply") from None
    except ValueError as error:
        where = re.search(r"at line (\d+)", str(error))
        line = lines[min(int(where[1]), len(lines)) - 1] if where else ""
        hints = "".join(f"\n{hint}" for pattern, hint in _HINTS if re.search(pattern, line))
        if "\ufffd" in line:
            hints += "\nit has a character in an unknown code page; save the file as UTF-8"
        shown = f"\n    {printable(line)[:200]}" if line else ""
        raise CompactoptError(f"not valid TOML: {error}{shown}{hints}") from None
