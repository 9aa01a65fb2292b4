"""The settings that the compact algorithms share. A board unloads this file once the search is built."""

if False:  # for type checkers
    from ...hints import Rule


def rules(**own: "Rule") -> "dict[str, Rule]":
    shared: dict[str, Rule] = {
        "population": (300, 2, 30000),
        "variance": (1.0, 0.001, 100),
        "elitism": ("persistent", "non-persistent"),
        "eta": (0, 0, 1000000),
        "periods": (4, 1, 1000000),
        "inheritance": ("exp", "bin", "shuffled-exp", "reverse"),
        "inherit_alpha": (0.05, 0, 1),
    }
    shared.update(own)
    return shared
