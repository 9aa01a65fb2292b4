"""From the bytes that an editor saved to TOML data."""

import re
import tomllib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ..files.decoding import encoding_of
from ..text.errors import CompactoptError, on_escapes
from ..text.wording import printable

MOST_BYTES = 1_000_000
LONGEST_LINE = 32_000
DEEPEST = 16  # parts of a dotted key, and tables or lists within each other
_TOO_DEEP = f"its brackets are nested too deeply: the limit is {DEEPEST}"
_QUOTED_OR_COMMENT = re.compile(r""""(?:[^"\\]|\\.)*+"|'[^']*+'|#.*""")
_DEEP_KEY = re.compile(rf"(?:\.[\w\s-]++){{{DEEPEST}}}")
_LIST = re.compile(r"\b(?:choices|start|low|high|step|max_move)\s*=\s*\[([^\[\]]*+)\]", re.IGNORECASE)
_HINTS = (
    ("[“”‘’„]", "use straight quotes"),
    ("[\u00a0\u200b\u3000\ufeff]", "it has an invisible or no-break space"),
    ("[−–]", "use a plain minus sign"),
    (r"=\s*-?[1-9]\d{0,2}(,\d{3})+\b", "write thousands with no mark, as in 1000"),
    (r"=\s*-?(0,\d|\d+,(\d\d?|\d{4,})\b|\d{4,},\d)", "write decimals with a point"),
    (
        r"(?i)^(?!\s*(budget|seed|stall|max_failures)\b).*=\s*-?[1-9]\d{0,2},\d{3}\b",
        "or, if that is a decimal comma, a point",
    ),
    (r'"[^"]*\\', "write paths with /, or in single quotes"),
    (r"=\s*(True|False|TRUE|FALSE)\b", "write true and false in lower case"),
    (r"=\s*-?\.\d", "write 0.5, not .5"),
)


def read_toml(path: Path, warn: Callable[[str], None] = print) -> dict[str, Any]:
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise CompactoptError(f"it is larger than the limit of {MOST_BYTES:,} bytes")
    text, certain = _decode(data)
    lines = re.split("\r\n|\r|\n", text.lstrip("\ufeff").rstrip("\x1a\0"))
    for number, line in enumerate(lines, 1):
        if len(line) > LONGEST_LINE:
            raise CompactoptError(f"line {number} is longer than the limit of {LONGEST_LINE:,} characters")
    bare = [_QUOTED_OR_COMMENT.sub(lambda found: "" if found[0][0] == "#" else "_", line) for line in lines]
    for number, line in enumerate(bare, 1):
        if _DEEP_KEY.search(line):
            raise CompactoptError(f"line {number} has a key with more than the limit of {DEEPEST} parts")
    table = _parse(lines)
    if _is_deeper(table, DEEPEST):
        raise CompactoptError(_TOO_DEEP)
    for warning in (*_decimal_commas("\n".join(bare)), *_escaped_paths(lines)):
        warn(warning)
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


def _is_deeper(value: Any, depth: int) -> bool:
    inner = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return depth < 0 or any(_is_deeper(item, depth - 1) for item in inner)


def _decimal_commas(text: str) -> Iterator[str]:
    """[0,5, 1,5] is valid TOML. Commas with and without a space give it away, or a repeated value."""
    for found in _LIST.finditer(text):
        inside = found[1].strip().rstrip(",")
        items = [item.strip() for item in inside.split(",")]
        repeats = found[0].lower().startswith("choices") and len(set(items)) < len(items)
        if re.search(r"\d,\d", inside) and "." not in inside and (re.search(r",\s", inside) or repeats):
            number = text.count("\n", 0, found.start()) + 1
            yield (
                f"warning: line {number} lists {len(items)} values: {', '.join(items[:8])}. "
                "If a comma there is a decimal comma, write a point, as in 0.5"
            )


def _escaped_paths(lines: list[str]) -> Iterator[str]:
    r"""A program's argument "data\new.csv" is valid TOML, with a line end in it."""
    for number, line in enumerate(lines, 1):
        for text in _QUOTED_OR_COMMENT.findall(line):
            if text[0] == '"' and re.search(r'[\w:.]\\[btnfr][\w-]*(\\|\.\w+")', text):
                yield f"warning: line {number} has {printable(text)[:80]}{on_escapes(chr(9))}"


def _decode(data: bytes) -> tuple[str, bool]:
    encoding = encoding_of(data[:4])
    try:
        return data.decode(encoding), True
    except UnicodeDecodeError:
        return data.decode(encoding, errors="replace"), False


def _parse(lines: list[str]) -> dict[str, Any]:
    try:
        return tomllib.loads("\n".join(lines) + "\n")
    except RecursionError:
        raise CompactoptError(_TOO_DEEP) from None
    except ValueError as error:
        where = re.search(r"at line (\d+)", str(error))
        line = lines[min(int(where[1]), len(lines)) - 1] if where else ""
        hints = "".join(f"\n{hint}" for pattern, hint in _HINTS if re.search(pattern, line))
        if "\ufffd" in line:
            hints += "\nit has a character in an unknown code page; save the file as UTF-8"
        shown = f"\n    {printable(line)[:200]}" if line else ""
        raise CompactoptError(f"not valid TOML: {error}{shown}{hints}") from None
