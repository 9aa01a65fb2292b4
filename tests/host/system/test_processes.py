"""Children, time limits and a main thread that cannot be woken."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from compactopt_host import CompactoptError, run_tuning
from compactopt_host.simulators import helper
from compactopt_host.system.processes import OWN_GROUP, kill_tree
from support import COMMAND, posix_only, trials, wait_for, write_tuning

HOOKED = 'python = "rig.py:cost"\nsafe = "rig.py:safe"\n'
SAFE = "def safe():\n    open('safe.txt', 'w').close()\n"
BEGAN = "import time\ndef cost(a, b):\n    open('began', 'w').close()\n"


def parent_of_a_runaway():
    code = "import subprocess as s, sys, time\n"
    code += (
        "print(s.Popen([sys.executable, '-c', 'import time; time.sleep(99)'], start_new_session=True).pid)"
    )
    command = [sys.executable, "-u", "-c", code + "\ntime.sleep(99)"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, **OWN_GROUP)
    with process.stdout:
        return process, psutil.Process(int(process.stdout.readline()))


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_whole_tree_is_killed():
    process, runaway = parent_of_a_runaway()
    kill_tree(process)
    wait_for(lambda: is_gone(runaway), 30)


def test_a_process_that_cannot_be_killed_is_named(monkeypatch):
    def denied(process):
        raise psutil.AccessDenied(process.pid)

    process, runaway = parent_of_a_runaway()
    with (
        monkeypatch.context() as patch,
        pytest.raises(CompactoptError, match=rf"{runaway.pid}.*check the rig"),
    ):
        patch.setattr(psutil.Process, "kill", denied)
        kill_tree(process)
    runaway.kill()


def test_a_simulator_that_does_not_start_gets_an_error(monkeypatch):
    monkeypatch.setattr(helper, "PATIENCE", 1)
    Path("sitecustomize.py").write_text("import time; time.sleep(99)")
    monkeypatch.setenv("PYTHONPATH", str(Path.cwd()))
    with pytest.raises(CompactoptError, match="did not answer within 1 s"):
        helper.Helper("stand_in")


@posix_only
@pytest.mark.parametrize(
    "objective", ['python = "rig.py:cost"', 'program = ["rig.py"]', 'board = "rig.py:cost"']
)
def test_a_pause_of_the_laptop_fails_no_punctual_trial(objective):
    began = Path("began").absolute()
    rig = BEGAN.replace("'began'", repr(str(began))) + "    time.sleep(0.5)\n    return 1\n"
    write_tuning(
        rig + "print(cost(0, 0))" * ("program" in objective), "budget = 1", objective + "\ntimeout = 2"
    )
    with subprocess.Popen([*COMMAND, "run", "--port", "sim"]) as process:
        wait_for(began.exists)
        process.send_signal(signal.SIGSTOP)
        time.sleep(3)
        process.send_signal(signal.SIGCONT)
    assert trials()[0]["cost"] == 1


@posix_only
def test_a_call_that_no_signal_ends_does_not_keep_the_rig_on():
    deaf = "    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())\n"
    rig = "import signal, threading\nthreading.Thread(target=threading.Event().wait, daemon=True).start()\n"
    write_tuning(
        rig + SAFE + BEGAN.replace("    open", deaf + "    open") + "    time.sleep(99)", objective=HOOKED
    )
    with subprocess.Popen([*COMMAND, "run", "--no-board"]) as process:
        try:
            wait_for(Path("began").exists)
            process.send_signal(signal.SIGINT)
            wait_for(Path("safe.txt").exists, 30)
        finally:
            process.kill()


@posix_only
def test_the_worker_of_a_killed_run_ends_in_silence():
    write_tuning(SAFE + BEGAN + "    time.sleep(99)", objective=HOOKED + "timeout = 99")
    with subprocess.Popen([*COMMAND, "run", "--no-board"], stderr=subprocess.PIPE) as process:
        wait_for(Path("began").exists)
        process.kill()
        assert process.stderr.read() == b"" and Path("safe.txt").exists()


@posix_only
def test_a_file_that_the_system_cannot_run_is_explained():
    Path("meas").write_text("1")
    os.chmod("meas", 0o755)
    with pytest.raises(CompactoptError, match="cannot run 'meas' by itself"):
        run_tuning(write_tuning(objective='program = ["meas"]'), "run.jsonl", None)
