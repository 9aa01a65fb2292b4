"""The demo's own section of the report."""

from ..report.chart import Axis, Chart
from ..report.page import Extra
from .motor import LOAD_AT, TICK, TICKS, speeds


def step_response(start: dict[str, float], best: dict[str, float]) -> Extra:
    before, after = speeds(**start), speeds(**best)
    times = [tick * TICK for tick in range(TICKS)]
    chart = Chart(Axis("seconds", times), Axis("speed", before + after), 1020, 320)
    chart.add_line("goal", [(0, 1), (times[-1], 1)])
    chart.add_line("before", zip(times, before, strict=True))
    chart.add_line("after", zip(times, after, strict=True))
    caption = f"Before (amber): {_describe(before)}. After (green): {_describe(after)}."
    caption += f" A load comes on at {LOAD_AT * TICK:g} s."
    return Extra("Step response", caption, chart)


def _describe(trace: list[float]) -> str:
    unloaded = trace[:LOAD_AT]
    settled = 1 + max(tick for tick, speed in enumerate(unloaded) if abs(speed - 1) > 0.05)
    settling = f"within 5 % after {settled * TICK:.2f} s" if settled < LOAD_AT else "not settled"
    return f"{max(0, max(unloaded) - 1):.0%} overshoot, {settling}"
