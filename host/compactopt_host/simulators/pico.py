"""Starts Pico firmware in the emulator. It never downloads anything."""

from pathlib import Path

from ..errors import CompactoptError, require
from .helper import Helper


def default_image() -> Path:
    return Path.home() / ".cache" / "compactopt" / "pico.uf2"


def start_pico(image: Path | None = None, files: Path | None = None) -> Helper:
    """Its commands are "reset", which is a power loss, and "save PATH", which writes what `files` reads."""
    image = image or default_image()
    if not image.is_file():  # rp2040py would take the name for a version to download
        raise CompactoptError(
            f"there is no firmware image at {image}. Get a .uf2 from https://micropython.org/download/RPI_PICO/ "
            f"and save it as {default_image()}, or name it with --firmware"
        )
    with image.open("rb") as file:
        if file.read(4) != b"UF2\n":
            raise CompactoptError(f"{image} is not a .uf2 firmware image")
    require("rp2040py", "emulator")
    return Helper("emulator", str(image.resolve()), *([str(files)] if files else []))
