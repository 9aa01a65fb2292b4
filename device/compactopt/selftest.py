"""A known-answer test: checksums of candidate streams, which a board must share with CPython."""

from binascii import crc32

from .search import Search

if False:  # for type checkers
    from typing import Any

# Between them these run every kernel.
CASES: tuple = (
    ("auto", 2, {"budget": 260}),
    ("auto", 17, {"budget": 30}),
    ("auto", 3, {"levels": (3, 2, 9)}),
    ("auto", 3, {"levels": (3, 0, 900)}),
    ("auto", 3, {"noisy": True, "levels": (3, 0, 0)}),
    ("cde-light", 4, {"restart": "inherit", "inheritance": "bin"}),
    ("cga", 2, {}),
    ("cde", 3, {"crossover": "bin", "repair": "cotn"}),
    ("cpso", 3, {"repair": "mirror"}),
    ("cbfo", 3, {"population": 4}),
    ("ces-comma", 3, {}),
)


def checksum(algorithm: str, size: int, options: "dict[str, Any]") -> int:
    search = Search(size, algorithm, **dict({"budget": 50, "seed": 20}, **options))
    total = 0
    while search.evaluations < search.end:
        raw = search.ask_raw()
        total = crc32(bytes(raw), total)
        cost = 0
        for i in range(size):
            cost += abs((raw[i] >> 14) - 5000 - 300 * i) * (i + 1)
        search.tell(None if cost % 17 == 0 else cost)
    return total


def checksums() -> list:
    return [checksum(*case) for case in CASES]
