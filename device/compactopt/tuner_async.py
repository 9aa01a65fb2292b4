"""`tune` for asyncio."""

import asyncio

from .run.hooks import run_uninterrupted
from .run.observation import of_error
from .run.preflight import check_functions
from .storage.store import exists
from .tuner import Tuner

if False:  # for type checkers
    from typing import Any

    from .hints import Bound, Function
    from .result import Result


async def tune_async(
    cost: "Function",
    parameters: "dict[str, Bound]",
    log: "Any" = "tuning.log",
    feasible: "Function | None" = None,
    safe: "Function | None" = None,
    retry: bool = False,
    **options: "Any",
) -> "Result":
    """`cost` and `safe` may be async. Other tasks run between the slices of each step."""
    check_functions(None, True, safe=safe)
    try:
        if options.get("known") or exists(str(log)):  # a reset may have left the rig on
            await _make_safe(safe)
        tuner = Tuner(parameters, log, feasible, None, retry, **options)
        check_functions(sorted(parameters), True, cost=cost)
        await _think(tuner)
        tuner.note_restart()
        while True:
            await _think(tuner)
            if tuner.done:
                break
            values = tuner.ask()
            try:
                value = cost(**values)
                value = await value if _is_awaitable(value) else value
            except Exception as error:
                value = of_error(error, values, 1)
            tuner.tell(value)
    finally:
        await _make_safe(safe)
    return tuner.conclude()


async def _think(tuner: Tuner) -> None:
    await asyncio.sleep(0)
    while tuner.think():
        await asyncio.sleep(0)


async def _make_safe(safe: "Function | None") -> None:
    if safe:
        returned: list = []
        run_uninterrupted(lambda: returned.append(safe()))
        if _is_awaitable(returned[0]):
            await returned[0]


def _is_awaitable(value: object) -> bool:
    return hasattr(type(value), "throw") or hasattr(type(value), "__await__")
