"""Getting the package onto MicroPython's unix port, with the real mpremote."""

import shutil
import subprocess
import sys

import pytest
from support import ROOT, compactopt, needs_unix, write_tuning

pytest.importorskip("pty")
from compactopt_host.simulators.unix_port import UnixPort

pytestmark = needs_unix


@pytest.fixture
def empty_board():
    with UnixPort() as board:
        shutil.rmtree(board.folder / "lib" / "compactopt")
        yield board


def runs(board):
    write_tuning()
    compactopt("run", "--port", board.port)
    return "agrees on all 20 trials" in compactopt("verify", "run.jsonl")


def test_mip(empty_board):
    install = [
        "connect",
        empty_board.port,
        "resume",
        "sleep",
        "1",
        "mip",
        "install",
        str(ROOT / "package.json"),
    ]
    subprocess.run([sys.executable, "-m", "mpremote", *install], check=True, timeout=300)
    assert runs(empty_board)


@pytest.mark.parametrize(
    ("flag", "said"), [("--plain", ".mpy, plain kernels"), ("--source", "source, viper")]
)
def test_flash(empty_board, flag, said):
    assert said in compactopt("flash", "--port", empty_board.port, flag)
    assert runs(empty_board)


def test_flash_names_another_copy_that_hides_its_own(empty_board):
    (empty_board.folder / "compactopt.py").write_text("__version__ = '0.0.1'")
    assert "imports another compactopt (0.0.1" in compactopt("flash", "--port", empty_board.port, status=2)
