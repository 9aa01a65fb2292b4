"""Rigs whose truth is known, each as a function of a seed that runs one tuning and returns what to judge."""

import itertools
import math
import random

from compactopt import Optimizer, minimize


def kettle(kp, ki, kd, delay=8, lag=45):
    """Its integral gain is best at a few per cent of the range that a user would guess."""
    pipe, heat, last, integral, total = [0.0] * delay, 0.0, 0.0, 0.0, 0.0
    for _ in range(200):
        error = 1 - heat
        integral += error
        pipe.append(min(2.0, max(0.0, kp * error + ki * integral - kd * (heat - last))))
        last, heat = heat, heat + (pipe.pop(0) - heat) / lag
        total += error if error > 0 else -3 * error
    return total


def tuned_kettle(seed, **plant):
    rng, gains = random.Random(seed), {"kp": (0, 10), "ki": (0, 1), "kd": (0, 40)}
    result = minimize(
        lambda **x: kettle(**x, **plant) * math.exp(rng.gauss(0, 0.08)),
        gains,
        budget=120,
        seed=seed,
        noisy=True,
    )
    return kettle(**result.x, **plant)


def bowl(x):
    return sum((value - 0.62) ** 2 for value in x)


def on_the_bowl(seed, disturb=lambda cost, trial: cost, noise=0.003, size=3, **options):
    """The true cost of the answer. `disturb` changes each reading."""
    rng, trials = random.Random(seed), itertools.count(1)
    options = {"budget": 60, "noisy": True, "seed": seed} | options
    result = minimize(
        lambda x: disturb(bowl(x) + rng.gauss(0, noise), next(trials)), [(0, 1)] * size, **options
    )
    return bowl(result.x)


def raised_one_by_one(seed):
    rng, optimizer = (
        random.Random(seed),
        Optimizer([(0, 1)] * 3, noisy=True, budget=5, seed=seed, x0=[0.2] * 3),
    )
    for _ in range(61):
        while not optimizer.done:
            optimizer.tell(bowl(optimizer.ask()) + rng.gauss(0, 0.003))
        answer = optimizer.best_x
        optimizer.extend(1)
    return bowl(answer)


def peak(x):
    return math.exp(-sum((value - 0.4) ** 2 for value in x) / (2 * 0.03**2))


def from_the_flank(seed, **options):
    """The start has 28 % of the top."""
    rng = random.Random(seed)
    start = [0.4 + 0.024 * rng.choice((-1, 1)) for _ in range(4)]
    options |= {"x0": start, "budget": 60, "noisy": True, "maximize": True, "seed": seed}
    return peak(minimize(lambda x: peak(x) + rng.gauss(0, 0.01), [(0, 1)] * 4, **options).x)


def with_choices(seed, **options):
    """How far the answer lies above the best, where a random setting lies 2 above it."""
    rng = random.Random(seed)
    losses = [[k / 6 for k in rng.sample(range(7), 7)] for _ in range(4)]

    def cost(x):
        return sum(loss[k] for loss, k in zip(losses, x, strict=True))

    return minimize(cost, [{"choices": list(range(7))}] * 4, budget=50, seed=seed, **options).cost


def noisy_run(seed, truth, noise, size=3, **options):
    """The result, for a reading of noise(true cost, a normal deviate)."""
    rng = random.Random(seed)
    options = {"budget": 40, "noisy": True, "seed": seed, "x0": [0.3] * size} | options
    return minimize(lambda x: noise(truth(x), rng.gauss(0, 1)), [(0, 1)] * size, **options)
