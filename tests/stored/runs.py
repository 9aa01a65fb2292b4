"""The runs whose journals and logs are kept in d494f28/, as that release wrote them."""

TYPED = {
    "gain": {"low": 0.01, "high": 10, "log": True, "start": 0.7},
    "taps": {"low": 1, "high": 90, "type": "int", "start": 7},
    "depth": {"low": 1, "high": 5000, "type": "int", "log": True},
    "mode": {"choices": ["a", "b", 3]},
    "boost": {"type": "bool"},
    "rate": {"value": 100},
    "curve": {"low": 0, "high": 1, "size": 2},
}
REALS = {"a": {"low": 0, "high": 10, "start": 2}, "b": {"low": 0, "high": 12, "start": 3}}
RUNS = {  # parameters, options, stop rules
    "noisy-limit": (REALS, {"noisy": True, "budget": 40}, {}),
    "typed": (TYPED, {"budget": 36, "seed": 5}, {}),
    "typed-noisy-stall": (TYPED, {"noisy": True, "maximize": True, "budget": 90}, {"stall": 14}),
    "cde-light-noisy": (
        REALS,
        {"algorithm": "cde-light", "restart": "inherit", "noisy": True, "budget": 36},
        {},
    ),
    "cga": (TYPED, {"algorithm": "cga", "restart": "random", "budget": 24}, {}),
}
