"""Stands for your rig. With goals, it returns its measurements by name, and needs no cost."""

from typing import Any

from compactopt_host.demo.motor import error_and_effort


def measure(kp: float, ki: float, kd: float) -> dict[str, Any]:
    return error_and_effort(kp, ki, kd)
