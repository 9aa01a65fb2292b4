"""The safe hook runs whole, whatever happens to the laptop's process."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from compactopt_host import CompactoptError, run_tuning, verify_journal
from compactopt_host.system import signals
from support import BOWL, COMMAND, compactopt, records, trials, wait_for, write_tuning

pty = pytest.importorskip("pty")
HOOKED = 'python = "rig.py:cost"\nsafe = "rig.py:safe"\n'
RIG = """
import os, subprocess, sys, time
def cost(a, b):
    open("began", "w").close()
    time.sleep(99)
def safe():
    print("switching off", flush=True)
    print("now", file=sys.stderr)
    os.write(1, b"really")
    open("hooking", "w").close()
    subprocess.run(["sh", "-c", "echo going && sleep 0.3"], check=True)
    open("safe.txt", "w").close()
"""


def start(**streams):
    process = subprocess.Popen([*COMMAND, "run", "--no-board"], start_new_session=True, **streams)
    wait_for(Path("began").exists)
    return process


@pytest.mark.parametrize("timeout", ["", "timeout = 99"])
@pytest.mark.parametrize("open_pair", [pty.openpty, os.pipe])
def test_the_hook_survives_a_dead_output(open_pair, timeout):
    write_tuning(RIG, objective=HOOKED + timeout)
    reader, writer = open_pair()
    with start(stdout=writer, stderr=writer) as process:
        os.close(reader)
        os.close(writer)
        process.send_signal(signal.SIGHUP)
    assert Path("safe.txt").exists() and process.returncode == 130 and records()[-1]["end"] == "interrupted"


def test_a_run_under_nohup_outlives_a_hangup():
    rig = "import os, signal\ndef cost(a, b):\n    os.kill(os.getpid(), signal.SIGHUP)\n    return a\n"
    write_tuning(rig)
    result = subprocess.run(["nohup", *COMMAND, "run", "--no-board"], capture_output=True, check=False)
    assert result.returncode == 0 and len(trials()) == 20


@pytest.mark.parametrize("name", ["SIGQUIT", "SIGTSTP", "SIGUSR1", "SIGXCPU"])
def test_any_signal_brings_the_hook_and_none_cuts_it_short(name):
    write_tuning(RIG, objective=HOOKED)
    with start() as process:
        process.send_signal(getattr(signal, name))
        wait_for(Path("hooking").exists, 30)
        for number in signals.STOPS * 3:
            os.killpg(process.pid, number)
            time.sleep(0.001)
    assert Path("safe.txt").exists()


@pytest.mark.parametrize("timeout", ["", "timeout = 99"])
def test_a_signal_that_wakes_no_sleep_still_ends_the_trial(timeout):
    # One that lands on another thread leaves the same state as one that lands just before the sleep.
    rig = """
import signal, threading, time
def cost(a, b):
    threading.Timer(0.3, lambda: signal.pthread_kill(threading.get_ident(), signal.SIGTERM)).start()
    began = time.monotonic()
    try:
        time.sleep(30)
    finally:
        open("slept on" if time.monotonic() - began >= 30 else "woken", "w").close()
def safe():
    open("safe.txt", "w").close()
"""
    write_tuning(rig, "budget = 1", HOOKED + timeout)
    subprocess.run([*COMMAND, "run", "--no-board"], capture_output=True, check=False)
    assert Path("woken").exists() and Path("safe.txt").exists()


def test_a_run_leaves_the_wakeup_file_as_it_found_it():
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    for found in (-1, writer):
        signal.set_wakeup_fd(found)
        with signals.Interrupts():
            pass
        assert signal.set_wakeup_fd(-1) == found and signal.getsignal(signal.SIGURG) is signal.SIG_DFL
    os.close(reader)
    os.close(writer)


@pytest.mark.parametrize(
    "where", ['python = "rig.py:cost"', 'python = "rig.py:cost"\ntimeout = 9', 'board = "rig.py:cost"']
)
@pytest.mark.parametrize(
    ("misfit", "message"),
    [
        ("def safe(kp): pass", r"safe\(\): missing a required argument: 'kp'"),
        ("async def safe(): pass", "async"),
        ("def ok(a): return True", r"feasible\(a=..., b=...\).*'b'"),
        ("def cost(a, b, c): pass", "cost.*'c'"),
        ("def same(f): return f\n@same\nasync def safe(): pass", "async"),
    ],
)
def test_functions_are_checked_before_the_rig_moves(where, misfit, message):
    rig = f"def cost(a, b): return 1\ndef ok(a, b, c=0): return True\ndef safe(*pins): pass\n{misfit}"
    write_tuning(rig, objective=f'{where}\nsafe = "rig.py:safe"\nfeasible = "rig.py:ok"')
    with pytest.raises(CompactoptError, match=message):
        run_tuning("tuning.toml", "run.jsonl", "sim" if "board" in where else None)
    assert not Path("run.jsonl").exists()


@pytest.mark.parametrize(
    "where", ['python = "rig.py:cost"', 'python = "rig.py:cost"\ntimeout = 9', 'board = "rig.py:cost"']
)
def test_sys_exit_stops_the_run_and_says_so(where):
    rig = "import sys\ndef cost(a, b):\n    print('moved')\n    sys.exit()\ndef safe():\n    print('now off')"
    write_tuning(rig, objective=where + '\nsafe = "rig.py:safe"')
    printed = compactopt("run", "--port", "sim", status=2)
    assert "called sys.exit" in printed and "now off" in printed and printed.count("moved") == 1


@pytest.mark.parametrize("timeout", ["", "timeout = 9"])
def test_a_code_page_fails_no_trial(timeout):
    write_tuning(
        BOWL.replace("return", "return print('5 Ω') or"), "budget = 2", 'python = "rig.py:cost"\n' + timeout
    )
    compactopt("run", "--no-board", env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert [trial.get("failure") for trial in trials()] == [None, None]


def test_the_journal_stays_where_it_was_when_the_rig_changes_folder():
    Path("elsewhere").mkdir()
    write_tuning("import os\nos.chdir('elsewhere')\n" + BOWL)
    compactopt("run", "--no-board")
    assert verify_journal("run.jsonl") and not os.listdir("elsewhere")


def test_a_full_disk_names_the_file_and_the_way_on():
    write_tuning(BOWL + "def safe():\n    print('now off')", objective=HOOKED)
    limited = "import resource as r, runpy; r.setrlimit(r.RLIMIT_FSIZE, (2000, 2000))\n"
    limited += "runpy.run_module('compactopt_host', run_name='__main__')"
    done = subprocess.run(
        [sys.executable, "-B", "-c", limited, "run", "--no-board"], capture_output=True, text=True
    )
    assert done.returncode == 2 and "now off" in done.stdout
    assert (
        "run.jsonl" in done.stderr
        and "--resume" in done.stderr
        and f"Trial {len(trials()) + 1} " in done.stderr
    )
    compactopt("run", "--no-board", "--resume")
    assert verify_journal("run.jsonl").trials == 20
