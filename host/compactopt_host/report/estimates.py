"""What matters: each parameter's share and leeway, and a map, if the trials can bear them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from compactopt.result import Result

from ..text.wording import Labels
from .digest import Digest, flatten
from .landscape import Landscape
from .scales import Scale
from .surrogate import Floats, Surrogate

_CELLS = 24
_MOST_DOUBT = 0.6
_CAUTION = 1.5  # deviations by which a leeway stays inside each limit


@dataclass(frozen=True)
class Effect:
    name: str
    share: float  # of the harm that one parameter at a time does, over the values that were tried
    leeway: list[Any]  # the lowest and the highest value, or the choices, that are not measurably worse
    anywhere: bool  # that is all that was tried


@dataclass(frozen=True)
class Estimates:
    effects: list[Effect]  # the largest first
    margin: float  # what counts as measurably worse
    explained: float
    cells: list[tuple[Any, Any, float]]  # the two first parameters, and the cost
    spans: list[list[Any]]  # the values that the cells are made of


def estimate(
    digest: Digest, labels: Labels, result: Result, landscape: Landscape | None = None
) -> Estimates | None:
    landscape = landscape or Landscape(digest, labels, flatten(result.x or {}), bool(result.confirmed))
    scales, x, home = landscape.scales, landscape.x, landscape.home
    if landscape.count < 12 + 3 * len(scales) or not (model := landscape.cost) or not model.is_sound:
        return None
    tried = [_tried(np.append(x[:, i], home[i]), scale) for i, scale in enumerate(scales.values())]
    lowest = float(model.cost(home[None])[0])
    typical = float(np.median(model.cost(_anywhere(tried, 0))))
    margin = max(2 * model.noise_at(lowest), 0.01 * (typical - lowest))
    effects, shares = [], _shares(model, tried, home, margin)
    for i, ((name, scale), share) in enumerate(zip(scales.items(), shares, strict=True)):
        line = _varied(home, {i: tried[i]})
        good = model.cost(line) <= lowest + margin
        for limit in landscape.margins:
            good &= limit.cost(line, _CAUTION) <= max(0, limit.cost(home[None], _CAUTION)[0])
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


def _shares(model: Surrogate, tried: list[Floats], home: Floats, margin: float) -> list[float]:
    """From the answer, where the model is surest. Over the whole box, far corners would hide a choice.

    A parameter's effect is its worst loss beyond the noise. They are scaled to add up to 1.
    """
    lowest = model.cost(home[None])[0]
    losses = [model.cost(_varied(home, {i: values})) - lowest for i, values in enumerate(tried)]
    effects = [max(0, np.quantile(loss, 0.9) - margin / 2) for loss in losses]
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
