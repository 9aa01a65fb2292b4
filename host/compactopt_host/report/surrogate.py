"""A Gaussian process on the costs of a journal, in floats. It explains a run, and decides nothing."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class Fit(NamedTuple):
    logs: Floats  # of each 1 / length^2; then of the drift and of the noise, over the signal
    inverse: Floats
    weights: Floats
    variance: float
    evidence: float  # the log of the marginal likelihood, less that of pure noise


def _kernel(squares: Floats) -> tuple[Floats, Floats]:
    """Matern 5/2, and its slope by the squared distance."""
    r = np.sqrt(5 * squares)
    fading = np.exp(-r)
    return (1 + r + r * r / 3) * fading, -5 / 6 * (1 + r) * fading


_DRIFT_EVIDENCE = 6  # nats by which a rig that drifts must be likelier than one that does not


class Surrogate:
    """`x` has a row of shares for each cost, and lower costs are better. Choices have no order.

    Given each cost's time, it looks for drift, and leaves that out of what it predicts.
    """

    def __init__(
        self, x: Floats, costs: Floats, choices: NDArray[np.bool_], times: Floats | None = None
    ) -> None:
        self._x, self._choices = x, choices
        self._lowest, self._range = costs.min(), np.ptp(costs)
        shares = (costs - self._lowest) / self._range
        gaps = self._gaps(x)
        # A few very bad trials would swamp the rest, so try the logarithm too.
        steady = np.zeros(gaps.shape[:2])

        def attempt(offset: float, in_time: Floats) -> tuple[float, float, Floats, Fit, Floats]:
            warped = np.log(shares + offset)
            fit = _fitted(gaps, (warped - warped.mean()) / warped.std(), in_time)
            evidence = fit.evidence - warped.sum() - len(x) * np.log(warped.std())
            return evidence - _DRIFT_EVIDENCE * (in_time is not steady), offset, warped, fit, in_time

        kernels = [steady]
        if times is not None and np.ptp(times):
            kernels.append(_kernel(((times[:, None] - times) / np.ptp(times) / 0.3) ** 2)[0])
        offsets = 1e3, max(1e-6, float(np.median(shares)))
        fits = [attempt(offset, in_time) for offset in offsets for in_time in kernels]
        _, self._offset, warped, self._fit, in_time = max(fits, key=lambda found: found[0])
        self._mean, self._scale = warped.mean(), warped.std()
        wander = np.exp(self._fit.logs[-2]) * in_time @ self._fit.weights
        self.drift: Floats = wander * self._slope(self._lowest)  # at each row's time, near the best cost
        missed = self._fit.weights / self._fit.inverse.diagonal()  # by a model that has not seen that trial
        self.explained = 1 - float(np.mean(missed**2))
        self.is_sound = self.explained > 0.4 and self._fit.evidence > 6 + x.shape[1]

    def _gaps(self, x: Floats) -> Floats:
        gaps = (x[:, None] - self._x[None]) ** 2
        return np.where(self._choices, 0.25 * (gaps > 1e-18), gaps)

    def _covariance(self, x: Floats) -> Floats:
        return _kernel(self._gaps(x) @ np.exp(self._fit.logs[:-2]))[0]

    def cost(self, x: Floats, deviations: float = 0) -> Floats:
        warped = self._covariance(x) @ self._fit.weights + (deviations and deviations * self.doubt(x))
        shares = np.exp(self._mean + self._scale * warped) - self._offset
        return self._lowest + self._range * np.clip(shares, -0.2, 1.2)

    def rise(self, a: Floats, b: Floats) -> float:
        """By how many of its own deviations the cost at b is estimated to lie above that at a."""
        near = np.diff(self._covariance(np.array([a, b])), axis=0)[0]
        apart = np.where(self._choices, 0.25 * (a != b), (a - b) ** 2) @ np.exp(self._fit.logs[:-2])
        variance = 2 - 2 * _kernel(apart)[0] - near @ self._fit.inverse @ near
        return float(near @ self._fit.weights / np.sqrt(self._fit.variance * max(variance, 1e-9)))

    def doubt(self, x: Floats) -> Floats:
        """The deviation of the estimate, over that of all the costs."""
        near = self._covariance(x)
        return np.sqrt(self._fit.variance * np.maximum(0, 1 - np.sum(near @ self._fit.inverse * near, 1)))

    def noise_at(self, cost: float) -> float:
        return float(self._slope(cost) * np.sqrt(self._fit.variance * np.exp(self._fit.logs[-1])))

    def _slope(self, cost: float) -> float:
        return (max(0, cost - self._lowest) + self._range * self._offset) * self._scale


def _fitted(gaps: Floats, y: Floats, in_time: Floats) -> Fit:
    """Ascends the likelihood, times a wide prior, by steps that grow while the slope keeps its sign."""
    count, size = len(y), gaps.shape[2]
    prior = np.append(np.full(size, np.log(4 / size)), [-5.0, -4.0])
    logs, steps, before = prior.copy(), np.full(size + 2, 0.5), np.zeros(size + 2)
    for _ in range(30):
        covariance, slope = _kernel(gaps @ np.exp(logs[:-2]))
        covariance += np.exp(logs[-2]) * in_time + np.exp(logs[-1]) * np.eye(count)
        inverse = np.asarray(np.linalg.inv(covariance), float)
        weights = inverse @ y
        variance = float(y @ weights) / count
        fit = Fit(
            logs,
            inverse,
            weights,
            variance,
            -(count * np.log(variance) + np.linalg.slogdet(covariance)[1]) / 2,
        )
        pull = np.outer(weights, weights) / variance - inverse
        gradient = (
            np.append(np.tensordot(pull * slope, gaps), [np.sum(pull * in_time), np.trace(pull)])
            * np.exp(logs)
            / 2
            - (logs - prior) / 9
        )
        steps = np.minimum(1, steps * np.where(gradient * before < 0, 0.5, 1.2))
        logs, before = np.clip(logs + np.sign(gradient) * steps, -13, 8), gradient
    return fit
