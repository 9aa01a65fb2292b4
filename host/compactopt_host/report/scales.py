"""Where a parameter's values lie between its bounds, as a share."""

import math
from typing import Any


class Scale:
    def __init__(self, spec: dict[str, Any]) -> None:
        self.log = bool(spec.get("log"))
        self.choices: list[Any] = []
        if "low" not in spec:
            self.choices = [spec["value"]] if "value" in spec else list(spec.get("choices", (False, True)))
        self.low, self.high = spec.get("low", 0), spec.get("high", len(self.choices) - 1)
        self.step = spec.get("step", 1 if spec.get("type") == "int" else 0)
        self.fixed = self.low == self.high

    def share(self, value: Any) -> float:
        value = self.choices.index(value) if self.choices else value
        if self.log:
            return (math.log(value) - math.log(self.low)) / (math.log(self.high) - math.log(self.low))
        return (value - self.low) / (self.high - self.low)

    def value(self, share: float) -> Any:
        if self.choices:
            return self.choices[round(share * self.high)]
        value = (
            self.low ** (1 - share) * self.high**share
            if self.log
            else self.low + share * (self.high - self.low)
        )
        return self.low + round((value - self.low) / self.step) * self.step if self.step else value
