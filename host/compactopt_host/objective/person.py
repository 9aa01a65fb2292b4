"""A person sets the values by hand, and types what they measure."""

import re

from compactopt.run.outcome import read_outcome

from ..wording import printable
from .base import Outcome, Params

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)
_HELP = "Type one number (1.5 or 1,5; no thousands marks), or `cost; violation`, or `fail` and a reason."


def ask_person(params: Params) -> Outcome:
    print("\nSet:", *(printable(f"  {name} = {value}") for name, value in params.items()), sep="\n")
    while True:
        try:
            typed = input("Cost: ")
        except EOFError:
            raise KeyboardInterrupt from None
        if outcome := parse_measurement(typed):
            return outcome
        print(_HELP)


def parse_measurement(typed: str) -> Outcome | None:
    typed = typed.strip().replace("−", "-")
    word, _, reason = typed.partition(" ")
    if word.lower() in ("fail", "failed", "nan"):
        return None, printable(reason.strip()) or "the person marked it as failed"
    parts = [part.strip() for part in typed.split(";")]
    if len(parts) > 2 or not all(map(_NUMBER.fullmatch, parts)):
        return None
    cost, *violation = (float(part.replace(",", ".")) for part in parts)
    outcome = read_outcome((violation, cost))
    return outcome if outcome[0] else None
