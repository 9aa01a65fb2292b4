"""Runs on the Pico: what a Tuner costs the firmware around it. tools/bench_product.py sends it there."""

import gc
import time

import machine

if False:  # for type checkers
    from typing import Any

BOUNDS = {"p%d" % i: (0, 1) for i in range(6)}
KINDS: "dict[str, dict]" = {
    "no limit": {},
    "one limit": {"limits": {"heat": {"max": 36}}},
    "two goals": {"goals": {"cost": {}, "heat": {}}},
}
now, since = time.ticks_us, time.ticks_diff  # type: ignore[attr-defined]


def reading(values: dict, options: dict) -> "Any":
    """Whole numbers, so that a laptop can write the same log."""
    steps = [int(values["p%d" % i] * 64) for i in range(6)]
    cost = sum((step - 20) ** 2 for step in steps) + steps[0] * 7 % 5
    return {"cost": cost, "heat": steps[0] + steps[1]} if "limits" in options or "goals" in options else cost


def options_of(kind: str = "no limit", budget: int = 200) -> dict:
    return dict(KINDS[kind], noisy=True, budget=budget)


def wake(log: str, options: dict, watchdog: int = 0) -> int:
    """ms from the import to the trial."""
    began = now()
    dog = machine.WDT(timeout=watchdog) if watchdog else None
    from compactopt.standalone import Tuner

    Tuner(BOUNDS, log, watchdog=dog, **options).ask()
    return since(now(), began) // 1000


def slices(kind: str, trials: int) -> tuple:
    """The longest slice, ask and tell in µs, the last without and with flash; bytes allocated; the heap."""
    from compactopt.standalone import Tuner

    tuner = Tuner(BOUNDS, kind, **options_of(kind))
    values, store = tuner.ask(), tuner.store
    gc.collect()
    heap = gc.mem_alloc()  # type: ignore[attr-defined]
    assert tuner._recovery.is_restored
    in_flash = [0]

    def timed(act: "Any") -> "Any":
        def call(*arguments: "Any") -> "Any":
            began = now()
            result = act(*arguments)
            in_flash[0] += since(now(), began)
            return result

        return call

    from compactopt.storage import flash_log

    flash_log.write, store.has_room = timed(flash_log.write), timed(store.has_room)
    tuner.keep_files = timed(tuner.keep_files)
    longest = [0] * 5
    for _ in range(trials):
        value = reading(values, KINDS[kind])
        gc.collect()
        interrupts = machine.disable_irq()  # the emulated USB would inflate the times
        in_flash[0], began = 0, now()
        tuner.tell(value)
        took = since(now(), began)
        longest[2], longest[3] = max(longest[2], took - in_flash[0]), max(longest[3], took)
        before, more = gc.mem_alloc(), True  # type: ignore[attr-defined]
        while more:
            began = now()
            more = tuner.think()
            longest[0] = max(longest[0], since(now(), began))
        longest[4] += gc.mem_alloc() - before  # type: ignore[attr-defined]
        began = now()
        values = tuner.ask()
        longest[1] = max(longest[1], since(now(), began))
        machine.enable_irq(interrupts)
    return tuple(longest + [heap])


def punctuality(log: str, budget: int) -> tuple:
    """Of a task with a period of 10 ms: its ticks, and how late in ms it was at most, between two writes to
    flash and over all. It begins to count at the first trial."""
    import asyncio

    from compactopt.standalone import tune_async

    state = [0, 0, 0, 0]  # ticks, the two latenesses, and the ticks since a trial ended

    async def tick() -> None:
        due = time.ticks_ms()  # type: ignore[attr-defined]
        while True:
            due = time.ticks_add(due, 10)  # type: ignore[attr-defined]
            await asyncio.sleep_ms(max(0, since(due, time.ticks_ms())))  # type: ignore[attr-defined]
            late = since(time.ticks_ms(), due)  # type: ignore[attr-defined]
            state[0] += 1
            state[1], state[2] = max(state[1], late * (state[3] > 1)), max(state[2], late)
            state[3] += 1
            due = time.ticks_add(due, late // 10 * 10)  # type: ignore[attr-defined]

    tasks: list = []

    async def cost(**values: float) -> "Any":
        if not tasks:
            tasks.append(asyncio.create_task(tick()))
        await asyncio.sleep_ms(20)  # type: ignore[attr-defined]
        state[3] = 0
        return reading(values, {})

    asyncio.run(tune_async(cost, BOUNDS, log, **options_of(budget=budget)))
    return tuple(state[:3])
