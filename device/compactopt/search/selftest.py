"""A known-answer test: checksums of candidate streams, which a board must share with CPython."""

from array import array
from binascii import crc32

from . import Search

if False:  # for type checkers
    from collections.abc import Iterator
    from typing import Any

    from ..hints import Settings

# Algorithm, variables, trials, options; the right checksum; and the files of kernels that need the case.
# Between them a file's cases run all its kernels, as a test checks.
KNOWN: tuple = (
    (("auto", 1, 68, {}), 4026686287, "simplex matrix refining"),
    (("auto", 17, 12, {}), 2935130009, "diagonal"),
    (("auto", 1, 12, {"levels": (12,), "revision": 1}), 3764298608, "lattice"),
    (("auto", 2, 10, {"levels": (0, 900), "revision": 1}), 1789843628, "lattice"),
    (
        ("auto", 2, 10, {"noisy": True, "budget": 14, "levels": (3, 0), "revision": 1}),
        3877940013,
        "lattice leaders",
    ),
    (
        ("cde-light", 4, 24, {"restart": "inherit", "inheritance": "bin", "budget": 24}),
        2024687009,
        "generator variates gaussian crossover",
    ),
    (("cga", 2, 8, {}), 3453896349, "bits"),
    (("cde", 3, 10, {"crossover": "bin", "repair": "cotn"}), 2046951100, "steps crossover"),
    (("cpso", 3, 10, {"repair": "mirror", "restart": "inherit", "budget": 10}), 641333654, "steps"),
    (("cbfo", 3, 14, {"population": 2}), 156683246, "foraging"),
    (("ces-comma", 3, 8, {}), 1963902673, "strategy"),
    (
        ("bayes", 2, 7, {"noisy": True, "levels": (0, 3), "unordered": 2, "revision": 1}),
        3025080752,
        "process fixed candidates",
    ),
    (
        ("bayes", 2, 5, {"noisy": True, "levels": (0, 3), "unordered": 2, "budget": 99}),
        447263515,
        "regression values scoring fixed candidates",
    ),
    (("front", 2, 12, {}), 1422789993, "hypervolume"),
)
CASES = [case for case, _, _ in KNOWN]
LIGHT = 12  # so many come before those of the newest model, which may not fit the heap beside them


def checksum(algorithm: str, size: int, trials: int, options: "Settings") -> int:
    total = 0
    for total in checksum_in_slices(algorithm, size, trials, options):  # noqa: B007
        pass
    return total


def checksum_in_slices(algorithm: str, size: int, trials: int, options: "Settings") -> "Iterator[int]":
    if algorithm == "front":
        yield _front_checksum(size, trials)
        return
    search: Any = Search(size, algorithm, **dict({"budget": 1000, "seed": 20}, **options))
    total = 0
    for trial in range(trials):
        yield total
        while search.guide and search.guide.think():
            yield total
        raw = search.ask_raw()
        total = crc32(bytes(raw), total)
        cost = -40 * trial  # a drift, so that there are always successes
        for i in range(size):
            cost += abs((raw[i] >> 14) - 5000 - 300 * i) * (i + 1)
        search.tell(None if cost % 17 == 0 else cost)
        if search.guide and trial == 3:
            _force_rare_steps(search.guide.strategy.surrogate)
    yield total


def _front_checksum(size: int, slots: int) -> int:
    """With no search, as the heap of an ESP32-C3 has no room for a second one with two goals."""
    from ..kernels import hypervolume as kernels

    notes = array("i", [k * 7919 % 9001 + (0x7FF000 if k & 7 == 2 else 0) for k in range(8 * slots)])
    places, stairs = array("H", bytes(4 * slots)), array("H", (0, 9000, 0))
    kernels.place(places, notes, 0, 0, slots, -300, 500 * 8192 + 3000)
    kernels.place(places, notes, 1, 0, slots, 700, -900 * 8192 + 2000)
    while (slot := kernels.next_step(places, array("i", bytes(4 * slots)), slots, stairs[-2])) >= 0:
        stairs.extend(array("H", (places[2 * slot], places[2 * slot + 1], slot)))
    stairs.extend(array("H", (32000, 0, 0)))
    steps = kernels.remove_step(stairs, len(stairs) // 3, kernels.least_step(stairs, len(stairs) // 3))
    for slot in range(slots):
        kernels.note_nearest(notes, places, places[:], size, slot)
        notes[8 * slot] = kernels.improvement(stairs, steps, places[slot] - 90 * slot, places[-slot], 700, 90)
    return crc32(bytes(notes), crc32(bytes(stairs)))


def _force_rare_steps(surrogate: "Any") -> None:
    """Drift and a merge, which a run meets only after many trials."""
    surrogate.table.merge(0, 1)
    surrogate.cost.hyper.set_drift(3000)


def checksums() -> list:
    return [checksum(*case) for case in CASES]


def complaint(case: tuple) -> str:
    return "the known-answer test failed for %s: this firmware computes differently. %s" % (
        case[0],
        "Try `compactopt flash --plain`",
    )


def check_kernels(files: "list[str]") -> None:
    for _ in check_in_slices(files):
        pass


def check_in_slices(files: "list[str]") -> "Iterator[int]":
    for case, answer, needed_by in KNOWN:
        if any(name in files for name in needed_by.split()):
            for total in checksum_in_slices(*case):
                yield total
            if total != answer:
                raise RuntimeError(complaint(case))
