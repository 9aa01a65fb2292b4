"""What matters: each parameter's share and leeway, and a map, if the trials can bear them."""

import random
from dataclasses import dataclass
from typing import Any

import numpy as np
from compactopt.result import Result

from ..text.wording import Labels
from .digest import MOST_PANELS, Digest, flatten
from .scales import Scale
from .surrogate import Floats, Surrogate

_MOST_ROWS = 200
_CELLS = 24
_MOST_DOUBT = 0.6


@dataclass(frozen=True)
class Effect:
    name: str
    share: float  # of the cost's variance over the values that were tried
    leeway: list[Any]  # the lowest and the highest value, or the choices, that are not measurably worse
    anywhere: bool  # that is all that was tried


@dataclass(frozen=True)
class Estimates:
    effects: list[Effect]  # the largest first
    margin: float  # what counts as measurably worse
    explained: float
    cells: list[tuple[Any, Any, float]]  # the two first parameters, and the cost
    spans: list[list[Any]]  # the values that the cells are made of


def estimate(digest: Digest, labels: Labels, result: Result) -> Estimates | None:
    answer = flatten(result.x or {})
    scales = {name: scale for name in answer if not (scale := Scale(labels.spec(name))).fixed}
    points = [p for p in digest.points() if p.cost is not None and scales.keys() <= p.values.keys()]
    if not 0 < len(scales) <= MOST_PANELS or len(points) < 12 + 3 * len(scales):
        return None
    if len(points) > _MOST_ROWS:  # the first trials range widest
        points = points[:60] + random.Random(0).sample(points[60:], _MOST_ROWS - 60)
    x = np.array([[scale.share(point.values[name]) for name, scale in scales.items()] for point in points])
    costs = digest.sign * np.array([point.cost for point in points], float)
    if not abs(costs).max() < 1e150 or not np.ptp(costs) > 1e-150:
        return None
    model = Surrogate(x, costs, np.array([bool(scale.choices) for scale in scales.values()]))
    if not model.is_sound:
        return None

    home = np.array([scale.share(answer[name]) for name, scale in scales.items()])
    tried = [_tried(np.append(x[:, i], home[i]), scale) for i, scale in enumerate(scales.values())]
    lowest = float(model.cost(home[None])[0])
    typical = float(np.median(model.cost(_anywhere(tried, 0))))
    margin = max(2 * model.noise_at(lowest), 0.01 * (typical - lowest))
    effects = []
    for i, ((name, scale), share) in enumerate(zip(scales.items(), _shares(model, tried), strict=True)):
        good = model.cost(_varied(home, {i: tried[i]})) <= lowest + margin
        kept = tried[i][good] if scale.choices else _stretch_around(home[i], tried[i], good)
        effects.append(Effect(name, share, [scale.value(float(at)) for at in kept], bool(good.all())))
    order = sorted(range(len(effects)), key=lambda i: -effects[i].share)

    cells, spans = [], []
    if len(order) > 1:
        axes = {
            i: tried[i][np.unique(np.linspace(0, len(tried[i]) - 1, _CELLS).round().astype(int))]
            for i in order[:2]
        }
        grid = _varied(home, axes)
        pair = [scales[effects[i].name] for i in axes]
        spans = [
            [scale.value(float(at)) for at in values]
            for scale, values in zip(pair, axes.values(), strict=True)
        ]
        for (a, b), cost, doubt in zip(
            grid[:, order[:2]].tolist(), model.cost(grid), model.doubt(grid), strict=True
        ):
            if doubt < _MOST_DOUBT:
                cells.append((pair[0].value(a), pair[1].value(b), digest.sign * float(cost)))
    return Estimates([effects[i] for i in order], margin, model.explained, cells, spans)


def _tried(shares: Floats, scale: Scale) -> Floats:
    """Values that the parameter can take, over the stretch that was tried."""
    if scale.choices:
        return np.unique(shares)
    return np.unique(
        [scale.share(scale.value(at)) for at in np.linspace(shares.min(), shares.max(), 231).tolist()]
    )


def _anywhere(tried: list[Floats], seed: int) -> Floats:
    rng = np.random.default_rng(seed)
    return np.column_stack([rng.choice(values, 400) for values in tried])


def _shares(model: Surrogate, tried: list[Floats]) -> list[float]:
    """Jansen's total effects, scaled to add up to 1."""
    first, second = _anywhere(tried, 0), _anywhere(tried, 1)
    costs = model.cost(first)
    effects = [np.mean((model.cost(np.where(own, second, first)) - costs) ** 2) for own in np.eye(len(tried))]
    return [float(effect / (sum(effects) or 1)) for effect in effects]


def _varied(home: Floats, axes: dict[int, Floats]) -> Floats:
    columns = [column.ravel() for column in np.meshgrid(*axes.values())]
    points = np.tile(home, (len(columns[0]), 1))
    points[:, list(axes)] = np.column_stack(columns)
    return points


def _stretch_around(home: float, values: Floats, good: Any) -> list[float]:
    below = max(values[~good & (values < home)], default=-1)
    above = min(values[~good & (values > home)], default=2)
    inside = [home, *values[good & (below < values) & (values < above)]]
    return [min(inside), max(inside)]
