"""What is known about each kind of board, from the TOML files in boards/."""

import functools
import tomllib
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path

from ..text.errors import CompactoptError, suggestion


@dataclass(frozen=True)
class Profile:
    title: str = "a MicroPython board"
    usb: list[str] = field(default_factory=list)  # "vendor:product", in hexadecimal
    architecture: str | None = None  # mpy-cross's name for it
    dtr: bool = True
    rts: bool = True
    input_limit: int = 259  # bytes that the board's input ring holds

    def __post_init__(self) -> None:
        if not (isinstance(self.input_limit, int) and self.input_limit >= 64):
            raise ValueError("input_limit must be a whole number of at least 64")


@functools.cache
def profiles() -> dict[str, Profile]:
    found = sorted(
        files("compactopt_host.profiles").iterdir(), key=lambda entry: entry.name.removesuffix(".toml")
    )
    return {
        entry.name.removesuffix(".toml"): Profile(**tomllib.loads(entry.read_text(encoding="utf-8")))
        for entry in found
        if entry.name.endswith(".toml")
    }


def load_profile(name: str | None) -> Profile | None:
    """By name, or from a TOML file of the user's own."""
    if name is None:
        return None
    if name.endswith(".toml"):
        try:
            return Profile(**tomllib.loads(Path(name).read_text(encoding="utf-8-sig")))
        except (OSError, ValueError, TypeError) as error:
            raise CompactoptError(f"cannot use the profile {name}: {error}") from error
    if name.lower() not in profiles():
        raise CompactoptError(f"unknown board {name!r}; {suggestion(name, profiles())}")
    return profiles()[name.lower()]
