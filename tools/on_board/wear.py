"""Runs on MicroPython's unix port: a Tuner on real littlefs, set up as on a Pico, over blocks in RAM."""

import os

import vfs
from compactopt.standalone import Tuner

BOUNDS = {"p%d" % i: (0, 1) for i in range(6)}


class Blocks:
    def __init__(self, count: int) -> None:
        self._data, self._count = bytearray(4096 * count), count
        self.erases = 0

    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        at = 4096 * block + offset
        buffer[:] = memoryview(self._data)[at : at + len(buffer)]

    def writeblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        at = 4096 * block + offset
        self._data[at : at + len(buffer)] = buffer

    def ioctl(self, operation: int, argument: int) -> int:
        self.erases += operation == 6
        return {4: self._count, 5: 4096}.get(operation, 0)


def mounted(count: int) -> Blocks:
    vfs.VfsLfs2.mkfs(blocks := Blocks(count), progsize=256)
    vfs.mount(vfs.VfsLfs2(blocks, progsize=256), "/flash")
    return blocks


def cost(values: dict) -> float:
    return sum((x - 0.3) ** 2 for x in values.values()) + int(values["p0"] * 1e6) % 100 / 1e4


def erases_a_trial(options: dict) -> float:
    blocks = mounted(212)
    tuner = Tuner(BOUNDS, "/flash/tuning.log", **options)
    while not tuner.done:
        tuner.tell(cost(tuner.ask()))
    vfs.umount("/flash")
    return blocks.erases / options["budget"]


def fill_up(options: dict) -> tuple:
    """With a wake for each trial: how many were measured, how many are in the log, and the last error."""
    mounted(12)
    measured = 0
    errors: list = []
    while len(errors) < 3:
        try:
            tuner = Tuner(BOUNDS, "/flash/tuning.log", budget=9999, **options)
            values = tuner.ask()
            measured += 1
            tuner.tell({"cost": cost(values), "y": list(range(60))})
        except OSError as error:
            errors.append(str(error))
    logged = Tuner(BOUNDS, "/flash/tuning.log", budget=9999, **options).result.evaluations
    assert "tuning.log.best" in os.listdir("/flash")
    return measured, logged, errors[-1]
