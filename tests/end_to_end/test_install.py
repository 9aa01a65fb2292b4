"""Getting the package onto MicroPython's unix port, with the real mpremote."""

import shutil
import subprocess
import sys

import pytest
from compactopt_host import CompactoptError
from compactopt_host.board import flash, tools
from compactopt_host.board.console import Firmware, open_console
from compactopt_host.link import raw_repl
from compactopt_host.link.port import Port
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


def test_flash_sends_a_part_again_that_the_tool_gave_up_on(empty_board, monkeypatch):
    real, calls, said = tools.mpremote, [], []

    def unsteady(port, *arguments, **options):
        calls.append(arguments)
        if len(calls) == 2:
            real(port, *arguments[:3], arguments[-1])
            raise CompactoptError("could not complete raw paste")
        real(port, *arguments, **options)

    monkeypatch.setattr(tools, "mpremote", unsteady)
    flash.flash(Port(empty_board.port), said.append)
    assert "could not complete raw paste; sending that part again" in said and runs(empty_board)


def test_flash_names_another_copy_that_hides_its_own(empty_board):
    (empty_board.folder / "compactopt.py").write_text("__version__ = '0.0.1'")
    assert "imports another compactopt (0.0.1" in compactopt("flash", "--port", empty_board.port, status=2)


def test_flash_passes_over_a_library_that_it_cannot_write(empty_board):
    with open_console(Port(empty_board.port)) as console:
        firmware = Firmware(0, True, True, "", "", ["/rom/lib", "/dev/null/lib", "lib", "mine/lib"], 9)
        (empty_board.folder / "mine").mkdir()
        assert flash._library(console, firmware) == "mine/lib"


def test_a_reboot_before_a_command_is_taken_is_named():
    with UnixPort() as board:
        port = Port(board.port)
        port.open()
        raw_repl.enter(port, 20)
        board.reset()
        with pytest.raises(CompactoptError, match="the board restarted"):
            raw_repl.start(port, "pass", 20)
        port.close()


def test_a_reboot_during_a_flash_leaves_the_old_package(monkeypatch):
    with UnixPort() as board:
        (board.folder / "lib" / "compactopt" / "old.txt").touch()
        monkeypatch.setattr(flash, "_SELF_TEST", "import os; os.system('kill -9 $PPID')")
        with pytest.raises(CompactoptError, match=r"(?s)the board restarted.*still whole"):
            flash.flash(Port(board.port), print)
        assert (board.folder / "lib" / "compactopt" / "old.txt").exists() and runs(board)
        compactopt("flash", "--port", board.port)
        assert [path.name for path in board.folder.glob("lib/*")] == ["compactopt"]
