"""The refiner's shape for more than 16 variables: one scale for each, and the direction of the path."""

from ...kernels.diagonal import apply_scales, rescale
from ...kernels.refining import extend_path
from ...kernels.steps import normal

if False:  # for type checkers
    from ...state import State


class LinearShape:
    def __init__(self, run: "State") -> None:
        self.deviates, self.path, self.step = run.point(), run.point(0x20000000), run.point()
        self._core = run.core
        self._scales = run.point()
        self._rate = 65536 // (run.size + 6)
        self._lean = 3 + run.size // 25 if run.size < 200 else 11 + run.size // 100

    def reset(self) -> None:
        for i in range(len(self._scales)):
            self._scales[i] = 0x800000

    def make_step(self) -> None:
        extend_path(self._core, self.deviates, 4096, self.path, normal(self._core) // self._lean)
        apply_scales(self._core, self._scales, self.deviates, self.step)

    def widen(self) -> int:
        return rescale(self._core, self._scales, self.deviates, self._rate)

    def narrow(self) -> int:
        return rescale(self._core, self._scales, self.deviates, -self._rate)
