"""The refiner's shape for up to 16 variables: a full matrix."""

from ...kernels.matrix import stretch, transform

if False:  # for type checkers
    from ...hints import Words
    from ...state import State


class FullShape:
    def __init__(self, run: "State", matrix: "Words") -> None:
        self.deviates, self.path, self.step = run.point(), run.point(0x20000000), run.point()
        self._core = run.core
        self._matrix = matrix
        self._rate = 98304 // (run.size * run.size + 6)

    def reset(self) -> None:
        size = len(self.step)
        for at in range(size * size):
            self._matrix[at] = 0x20000000 if at % (size + 1) else 0x20800000

    def make_step(self) -> None:
        transform(self._core, self._matrix, self.deviates, self.step)

    def widen(self) -> int:
        transform(self._core, self._matrix, self.path, self.step)
        return stretch(self._core, self._matrix, self.path, self.step, self._rate)

    def narrow(self) -> int:
        return stretch(self._core, self._matrix, self.deviates, self.step, -self._rate)
