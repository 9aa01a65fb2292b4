"""mpremote and ampy, through their command lines."""

import re
import subprocess
import sys
from pathlib import Path

from ..errors import CompactoptError
from ..wording import printable


def mpremote(port: str, *arguments: str) -> None:
    _call("mpremote", ["connect", f"port:{port}", "resume", *arguments])


def download(port: str, name: str, destination: Path) -> None:
    if not re.fullmatch(r"[\w ./+-]+", name):  # mpremote pastes it into code for the board
        raise CompactoptError(f"the path {name!r} may have only letters, digits, spaces and . / + - _")
    mpremote(port, "fs", "cp", f":{name}", str(destination))


def ampy(port: str, *arguments: str) -> None:
    _call("ampy.cli", ["--port", port, *arguments])


def _call(module: str, arguments: list[str]) -> None:
    tool = module.partition(".")[0]
    try:
        done = subprocess.run(
            [sys.executable, "-m", module, *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=1200,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise CompactoptError(f"{tool} did not finish in 20 minutes") from None
    if done.returncode:
        raise CompactoptError(
            f"{tool} failed:\n{printable((done.stdout[-300:] + done.stderr)[-900:]).strip()}"
        )
