"""Described parameters, by name or by place, and the variables of the search that stand for them."""

from ..kernels import micropython
from ..state.settings import check, check_bounds
from .parameters import kind_of

if False:  # for type checkers
    from typing import Any

    from ..hints import Bound, Name, Point, Values


class Space:
    """Names are taken in sorted order, because a board's dict keeps none."""

    def __init__(self, bounds: "Any", x0: "Values" = None) -> None:
        self._named = isinstance(bounds, dict)
        if self._named and not all(isinstance(name, str) for name in bounds):
            raise ValueError("parameter names must be strings")
        names = sorted(bounds) if self._named else range(len(bounds))
        x0 = self._starts_by_name(x0, names)
        self.parameters: list = []  # name, kind, first variable (None if fixed), vector length or 0
        self._typed: list = []  # each variable's start, as it was given
        self._raw_start: list = []
        self.unordered = 0  # see State
        levels: list = []
        for name in names:
            try:
                self._add(name, bounds[name], x0.get(name), levels)
            except ValueError as error:
                said = str(error)
                raise ValueError(said if said.startswith("parameter ") else "parameter %r: %s" % (name, said))
        if not levels:
            raise ValueError("there is nothing to tune: no parameter has more than one value")
        self.size = len(levels)
        self.levels = levels if any(levels) else None
        self.start = self._raw_start if max(self._raw_start) >= 0 else None
        self._seen = [-1] * self.size
        self._last: Values = dict.fromkeys(names) if self._named else [None] * len(names)
        self._vectors = [parameter for parameter in self.parameters if parameter[3]]
        self._scalars = []
        for name, kind, at, length in self.parameters:
            self._last[name] = kind.decode(0)
            if at is not None and not length:
                self._scalars.append((name, kind.decode, at))

    def _starts_by_name(self, x0: "Values", names: "list | range") -> dict:
        x0 = x0.tolist() if hasattr(x0, "tolist") else x0
        if x0 is None:
            return {}
        if self._named and isinstance(x0, dict) and all(name in names for name in x0):
            return x0
        if not self._named and isinstance(x0, (list, tuple)) and len(x0) == len(names):
            return dict(enumerate(x0))
        wanted = "a dict with names from %r" % (names,) if self._named else "a list of %d" % len(names)
        raise ValueError("x0 must be %s, not %r" % (wanted, x0))

    def _add(self, name: "Name", spec: "Bound", start: "Values", levels: list) -> None:
        if not isinstance(spec, dict):
            low, high = check_bounds(name, spec)
            spec = {"low": low, "high": high}
        length = check("size", spec["size"], (1, 1, 10000)) if "size" in spec else 0
        start = spec.get("start") if start is None else start
        starts = list(start) if length and isinstance(start, (list, tuple)) else [start] * (length or 1)
        if len(starts) != (length or 1):
            raise ValueError("start has %d values, but size is %d" % (len(starts), length))
        kind = kind_of(name, spec, starts)
        raw = [-1 if value is None else kind.encode(value) for value in starts]
        fixed = kind.levels == 1
        self.parameters.append((name, kind, None if fixed else len(levels), length))
        if not fixed:
            if "choices" in spec:
                self.unordered |= ((1 << min(16, len(starts))) - 1) << min(16, len(levels)) & 0xFFFF
            levels.extend([kind.levels] * len(starts))
            self._raw_start.extend(raw)
            self._typed.extend([None if value is None else kind.as_typed(value) for value in starts])

    @micropython.native
    def decode(self, raw: "Point | list[int]") -> "Values":
        """Only what has changed since the last call is worked out again: on a board a float is dear."""
        x, seen = self._last, self._seen
        start, typed = self._raw_start, self._typed
        for name, decode, at in self._scalars:
            coordinate = raw[at]
            if coordinate != seen[at]:
                x[name] = typed[at] if coordinate == start[at] else decode(coordinate)
                seen[at] = coordinate
        x = x.copy()
        for name, kind, at, length in self._vectors:
            x[name] = values = [kind.decode(0)] * length
            if at is not None:
                for i in range(at, at + length):
                    values[i - at] = typed[i] if raw[i] == start[i] else kind.decode(raw[i])
        return x
