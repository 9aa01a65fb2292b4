"""Any program: parameters as JSON on its input, the cost as its last line."""

import contextlib
import json
import os
import shutil
import subprocess
import tempfile
from typing import IO

from compactopt.run.outcome import read_outcome

from ..errors import CompactoptError
from ..processes import OWN_GROUP, kill_tree, slices
from ..tuning.model import ObjectiveSpec
from ..wording import printable
from .base import Outcome, Params, Say, late

_TAIL = 65536


class Program:
    def __init__(self, spec: ObjectiveSpec, say: Say) -> None:
        name, *arguments = spec.program
        found = shutil.which(str(spec.folder / name)) or shutil.which(name)
        if not found:
            raise CompactoptError(
                f"the program {name!r} is not an executable in {spec.folder} or on the PATH"
            )
        self._command = [os.path.abspath(found), *arguments]
        self._spec, self._say = spec, say

    def measure(self, params: Params) -> Outcome:
        # Files, not pipes: a pipe blocks on a program that ignores its input or leaves a child behind.
        with (
            tempfile.TemporaryFile() as given,
            tempfile.TemporaryFile() as out,
            tempfile.TemporaryFile() as err,
        ):
            given.write(json.dumps(params).encode() + b"\n")
            given.seek(0)
            try:
                process = subprocess.Popen(
                    self._command, stdin=given, stdout=out, stderr=err, cwd=self._spec.folder, **OWN_GROUP
                )
            except (OSError, ValueError) as error:
                return None, f"the program did not start: {error}"
            try:
                for seconds in slices(self._spec.timeout):
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        status = process.wait(seconds)
                        break
                else:
                    return late(self._spec.timeout or 0)
            finally:
                if process.poll() is None:
                    kill_tree(process)
            printed, complaints = _last_lines(out), _last_lines(err)
        for line in printed[:-1] + complaints:
            self._say(f"program: {line}")
        if status:
            return None, f"the program exited with status {status}: {''.join(complaints[-1:])[:200]}".rstrip(
                ": "
            )
        return _parse(printed[-1] if printed else "")


def _last_lines(file: IO[bytes]) -> list[str]:
    file.seek(max(0, file.seek(0, os.SEEK_END) - _TAIL))
    return [text for line in file.read().splitlines() if (text := printable(line).strip())]


def _parse(line: str) -> Outcome:
    try:
        return read_outcome(json.loads(line) if line.startswith("{") else float(line))
    except (ValueError, RecursionError):
        return None, f"the program's last line is not a cost: {line[:80]!r}"
