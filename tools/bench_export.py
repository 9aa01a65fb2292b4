"""The heap, flash and speed of a one-file export with RI at 10 variables, on an emulated Pico."""

import tempfile
from pathlib import Path

from compactopt_host.board.build import compile_file
from compactopt_host.export.module import ALGORITHMS, compiled
from compactopt_host.simulators.pico import start_pico
from compactopt_host.text.tables import markdown

from .bench import ON_BOARD, fresh
from .repl import Repl


def figures(steps: int = 400) -> list[tuple]:
    cases = [(algorithm, kernels) for algorithm in ALGORITHMS for kernels in ("viper", "plain")]
    with tempfile.TemporaryDirectory() as folder:
        compile_file(ON_BOARD / "measure.py", Path(folder, "measure.mpy"), "armv6m")
        sizes = [
            Path(folder, f"m{k}.mpy").write_bytes(compiled(name, {}, "armv6m" if kernels == "viper" else None))
            for k, (name, kernels) in enumerate(cases)
        ]
        with start_pico(files=Path(folder)) as pico:
            repl = Repl(pico.port)
            rows = []
            for k, case in enumerate(cases):
                mean, _, allocated, heap = fresh(repl, f"exported('m{k}', 10, {steps // 4**k or 1})")
                rows.append((*case, heap, sizes[k], mean, allocated))
            repl.port.close()
    return rows


if __name__ == "__main__":
    header = "one file, emulated", "kernels", "heap, bytes", "file, bytes", "µs a step", "bytes allocated a step"
    print(markdown(header, figures(1000)))
