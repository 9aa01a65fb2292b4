"""A known-answer test: checksums of candidate streams, which a board must share with CPython."""

from binascii import crc32

from . import Search

if False:  # for type checkers
    from ..hints import Settings

# Algorithm, variables, trials, options. Between them they run every kernel, as a test checks.
CASES: tuple = (
    ("auto", 1, 68, {}),
    ("auto", 17, 12, {}),
    ("auto", 1, 12, {"levels": (12,)}),
    ("auto", 2, 10, {"levels": (0, 900)}),
    ("auto", 2, 10, {"noisy": True, "budget": 14, "levels": (3, 0)}),
    ("cde-light", 4, 24, {"restart": "inherit", "inheritance": "bin", "budget": 24}),
    ("cga", 2, 8, {}),
    ("cde", 3, 10, {"crossover": "bin", "repair": "cotn"}),
    ("cpso", 3, 10, {"repair": "mirror", "restart": "inherit", "budget": 10}),
    ("cbfo", 3, 14, {"population": 2}),
    ("ces-comma", 3, 8, {}),
)


def checksum(algorithm: str, size: int, trials: int, options: "Settings") -> int:
    search = Search(size, algorithm, **dict({"budget": 1000, "seed": 20}, **options))
    total = 0
    for trial in range(trials):
        raw = search.ask_raw()
        total = crc32(bytes(raw), total)
        cost = -40 * trial  # a drift, so that there are always successes
        for i in range(size):
            cost += abs((raw[i] >> 14) - 5000 - 300 * i) * (i + 1)
        search.tell(None if cost % 17 == 0 else cost)
    return total


def checksums() -> list:
    return [checksum(*case) for case in CASES]
