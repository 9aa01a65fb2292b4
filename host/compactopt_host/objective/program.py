"""Any program: parameters as JSON on its input, the cost as its last line."""

import contextlib
import errno
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
from typing import IO

from ..files.decoding import encoding_of
from ..system.processes import OWN_GROUP, kill_tree, slices
from ..text.errors import CompactoptError, on_escapes
from ..text.wording import printable
from ..tuning.model import ObjectiveSpec
from .base import Outcome, Params, Say, late, read

MOST_OUTPUT = 64_000_000  # bytes on either stream, in one trial
_TAIL = 1 << 20
_SHOWN = 200  # lines
_STYLE = re.compile(r"\x1b\[[0-9;]*[mK]")


class Program:
    def __init__(self, spec: ObjectiveSpec, say: Say) -> None:
        name, *arguments = spec.program
        # Before Python 3.12, which() tries no PATHEXT on a name that has a folder.
        endings = os.environ.get("PATHEXT", ".EXE").split(";") if sys.platform == "win32" else []
        beside = (shutil.which(f"{spec.folder / name}{ending.lower()}") for ending in (*endings, ""))
        found = next(filter(None, beside), None) or shutil.which(name)
        script = spec.folder / name
        if script.suffix.lower() == ".py" and script.is_file() and (sys.platform == "win32" or not found):
            found, arguments = sys.executable, [str(script), *arguments]
        if not found:
            raise CompactoptError(
                f"the program {name!r} is not an executable in {spec.folder} or on the PATH{on_escapes(name)}"
            )
        self._command = [os.path.abspath(found), *arguments]
        self._spec, self._say = spec, say

    def measure(self, params: Params) -> Outcome:
        with tempfile.TemporaryFile() as given:  # a pipe would block on a program that ignores its input
            given.write(json.dumps(params).encode() + b"\n")
            given.seek(0)
            try:
                process = subprocess.Popen(
                    self._command,
                    stdin=given,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.PIPE,
                    cwd=self._spec.folder,
                    env=os.environ | {"PYTHONIOENCODING": "utf-8"},
                    **OWN_GROUP,
                )
            except (OSError, ValueError) as error:
                if getattr(error, "errno", None) == errno.ENOEXEC:
                    name = self._spec.program[0]
                    raise CompactoptError(
                        f"the system cannot run {name!r} by itself. Put what runs it first, "
                        f'as in program = ["node", {json.dumps(name)}]'
                    ) from None
                return None, f"the program did not start: {error}"
        assert process.stdout and process.stderr
        out, err = _Tail(process.stdout), _Tail(process.stderr)
        try:
            for seconds in slices(self._spec.timeout):
                with contextlib.suppress(subprocess.TimeoutExpired):
                    process.wait(seconds)
                if out.flooded or err.flooded or process.returncode is not None:
                    break
            else:
                return late(self._spec.timeout or 0)
        finally:
            if process.poll() is None:
                kill_tree(process)
        printed, complaints = out.lines(), err.lines()
        if out.flooded or err.flooded:
            return None, f"the program printed more than the limit of {MOST_OUTPUT:,} bytes"
        for line in printed[:-1] + complaints:
            self._say(f"program: {printable(line)}")
        if process.returncode:
            last = printable("".join(complaints[-1:]))[:200]
            return None, f"the program exited with status {process.returncode}: {last}".rstrip(": ")
        return _parse(printed[-1] if printed else "")


class _Tail(threading.Thread):
    """Reads a stream as it comes, and keeps only its end."""

    def __init__(self, stream: IO[bytes]) -> None:
        super().__init__(daemon=True)
        self._stream, self._head, self._end = stream, b"", b""
        self.flooded = False
        self.start()

    def run(self) -> None:
        total = 0
        with self._stream:
            while not self.flooded and (data := os.read(self._stream.fileno(), _TAIL)):
                self._head = (self._head + data[:4])[:4]
                self._end = (self._end + data)[-_TAIL:]
                total += len(data)
                self.flooded = total > MOST_OUTPUT

    def lines(self) -> list[str]:
        self.join(0.5)  # a child that the program left behind may hold the stream open
        text = self._end.decode(encoding_of(self._head), "replace").lstrip("\ufeff")
        return [line for raw in re.split("[\r\n]+", text)[-_SHOWN:] if (line := _as_shown(raw).strip())]


def _as_shown(line: str) -> str:
    """What a terminal shows, unless backspaces leave old characters standing: then it is no cost."""
    line = _STYLE.sub("", line)
    shown: list[str] = []
    at = 0
    for char in line:
        if char == "\b":
            at = max(0, at - 1)
        else:
            shown[at : at + 1] = char
            at += 1
    return line if "".join(shown[at:]).strip() else "".join(shown)


def _parse(line: str) -> Outcome:
    try:
        return read(json.loads(line) if line.startswith(("{", "[")) else float(line))
    except (ValueError, RecursionError):
        return None, f"the program's last line is not a cost: {line[:80]!r}"
