"""mpremote and ampy, through their command lines."""

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from ..system import clock
from ..text.errors import CompactoptError
from ..text.wording import printable


def mpremote(port: str, *arguments: str, patience: float = 1200) -> None:
    """`patience` is the most seconds between its lines of output, of which it prints one for each file."""
    _call("mpremote", ["connect", f"port:{port}", "resume", *arguments], patience)


def download(port: str, name: str, destination: Path) -> None:
    if not re.fullmatch(r"[\w ./+-]+", name):  # mpremote pastes it into code for the board
        raise CompactoptError(f"the path {name!r} may have only letters, digits, spaces and . / + - _")
    mpremote(port, "fs", "cp", f":{name}", str(destination))


def ampy(port: str, *arguments: str) -> None:
    _call("ampy.cli", ["--port", port, *arguments], 1200)


def _call(module: str, arguments: list[str], patience: float) -> None:
    tool = module.partition(".")[0]
    command = [sys.executable, "-u", "-m", module, *arguments]
    with (
        tempfile.TemporaryFile() as output,
        subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output) as process,
    ):
        printed, deadline = 0, clock.now() + patience
        while process.poll() is None:
            time.sleep(0.02)
            if output.tell() > printed:
                printed, deadline = output.tell(), clock.now() + patience
            elif clock.now() > deadline:
                process.kill()
                raise CompactoptError(f"{tool} got nowhere in {patience:.0f} s. Has the board restarted?")
        if process.returncode:
            output.seek(max(0, output.tell() - 900))
            raise CompactoptError(f"{tool} failed:\n{printable(output.read()).strip()}")
