"""Starts Pico firmware in the emulator. It never downloads anything."""

import shutil
import tempfile
from pathlib import Path

from ..board.build import Build, build_package
from ..board.flash import probe
from ..link.port import Port
from ..text.errors import CompactoptError, require
from .helper import Helper


def default_image() -> Path:
    return Path.home() / ".cache" / "compactopt" / "pico.uf2"


def start_pico(image: Path | None = None, build: Build | None = None, files: Path | None = None) -> Helper:
    """Its flash holds `files` and that `build` of the package. A reset keeps the flash."""
    image = image or default_image()
    if not image.is_file():  # rp2040py would take the name for a version to download
        raise CompactoptError(
            f"there is no firmware at {image}. Get a .uf2 from https://micropython.org/download/RPI_PICO/ "
            f"and save it as {default_image()}, or name it with --firmware"
        )
    with image.open("rb") as file:
        if file.read(4) != b"UF2\n":
            raise CompactoptError(f"{image} is not a .uf2 firmware image")
    require("rp2040py", "emulator")
    require("littlefs", "emulator")
    with tempfile.TemporaryDirectory() as folder:
        if files:
            shutil.copytree(files, folder, dirs_exist_ok=True)
        if build:
            build_package(build, Path(folder) / "lib")
        return Helper("emulator", str(image.resolve()), folder)


def suitable_build(image: Path | None) -> Build:
    with start_pico(image) as empty:
        firmware = probe(Port(empty.port))
    return Build.for_firmware(firmware.mpy, firmware.has_emitter)
