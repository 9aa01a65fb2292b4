"""Which Unicode encoding an editor or a program has used."""

import codecs

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def encoding_of(head: bytes) -> str:
    """From a text's first four bytes. The codec leaves any byte-order mark in the text."""
    marked = next((name for mark, name in _MARKS if head.startswith(mark)), None)
    if not marked and head[:2].count(0) == 1 and len(head) > 1:
        return "utf-16-be" if head[0] == 0 else "utf-16-le"
    return marked or "utf-8"
