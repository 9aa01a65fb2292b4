import subprocess
import sys

import pytest
from support import ROOT, compactopt, needs_unix, write_tuning

pytest.importorskip("pty")
import shutil

from compactopt_host.simulators.unix_port import UnixPort


@needs_unix
def test_mip_installs_a_package_that_runs():
    with UnixPort() as board:
        shutil.rmtree(board.folder / "lib" / "compactopt")
        install = [
            "connect",
            board.port,
            "resume",
            "sleep",
            "1",
            "mip",
            "install",
            str(ROOT / "package.json"),
        ]
        subprocess.run([sys.executable, "-m", "mpremote", *install], check=True, timeout=300)
        write_tuning()
        compactopt("run", "--port", board.port)
    assert "agrees on all 20 trials" in compactopt("verify", "run.jsonl")
