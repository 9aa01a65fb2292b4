"""Speed and memory on Pico firmware in the emulator, beside the float baseline in the same run."""

import argparse
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from compactopt import algorithms
from compactopt_host.tables import markdown

from .repl import PLAIN, VIPER, Repl, pico_repl

MODULES = Path(__file__).parent / "on_board" / "measure.py", Path(__file__).with_name("float_cde_light.py")
RI = {"algorithm": "cde-light", "restart": "inherit"}
STEPS = {10: 100, 100: 20, 1000: 6}


def fresh(repl: Repl, call: str) -> Any:
    repl.soft_reset()
    repl.run("import measure")
    return repl.value(f"measure.{call}")


def targets() -> str:
    def light(size: int, steps: int, floats: bool = False) -> tuple:
        return fresh(repl, f"ours({size}, {RI | {'budget': 5000 * size}}, {steps}, {floats})")

    with pico_repl(PLAIN, *MODULES) as repl:
        plain = light(10, 400)[0]
    with pico_repl(VIPER, *MODULES) as repl:
        base = {size: fresh(repl, f"baseline({size}, {steps})")[0] for size, steps in ((10, 500), (100, 150))}
        small, large = light(10, 1000), light(100, 500)
        speeds = [
            ("cDE-light with RI, ask_raw + tell", 10, small[0], "10"),
            ("the same", 100, large[0], "20"),
            ("the same through ask()", 10, light(10, 1000, True)[0], "4"),
            ("the same through ask()", 100, light(100, 200, True)[0], "4"),
            ("the same with plain kernels", 10, plain, "1"),
        ]
        auto = fresh(repl, "ours(10, {'budget': 2000}, 2000)")
        with_agent = fresh(repl, f"footprint(10, {RI}, ('compactopt.link.agent', 'select'))[:2]")
    rows = [(name, size, us, base[size], f"{base[size] / us:.1f}", goal) for name, size, us, goal in speeds]
    limits = [
        ("auto at 10 variables, mean step over a run of 2,000, µs", auto[0], 1000),
        ("its slowest step, µs", auto[1], ""),
        ("state of cDE-light with RI at 10 variables, bytes", small[4], 1024 + 32 * 10),
        ("the same at 100", large[4], 1024 + 32 * 100),
        ("heap for cDE-light with RI at 10 variables, bytes", sum(small[3:]), 12 * 1024),
        ("heap for auto", sum(auto[3:]), 24 * 1024),
        ("more with the serial agent", sum(with_agent) - sum(small[3:]), 8 * 1024),
    ]
    header = "emulated", "variables", "µs", "baseline µs", "times as fast", "goal"
    return markdown(header, rows) + "\n\n" + markdown(("emulated", "measured", "goal: at most"), limits)


def every_algorithm() -> str:
    variants: dict[str, dict] = {name: {"algorithm": name} for name in algorithms.NAMES.split()}
    variants |= {"cde-light, RI": RI, "auto, noisy": {"noisy": True}}
    rows = []
    with pico_repl(VIPER, *MODULES) as repl:
        for name, options in sorted(variants.items()):
            for size, steps in STEPS.items():
                mean, _, allocated, code, state = fresh(
                    repl, f"ours({size}, {options | {'budget': 200}}, {steps})"
                )
                rows.append((name, size, mean, state, code, allocated))
    header = (
        "algorithm",
        "variables",
        "emulated µs a step",
        "state bytes",
        "code bytes",
        "bytes allocated a step",
    )
    return markdown(header, rows)


def main() -> None:
    parts = {"targets": targets, "all": every_algorithm}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts)
    only = parser.parse_args().only
    with ThreadPoolExecutor() as pool:
        for table in [pool.submit(part) for name, part in parts.items() if only in (None, name)]:
            print(table.result(), end="\n\n", flush=True)


if __name__ == "__main__":
    main()
