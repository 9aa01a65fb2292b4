"""Each way out on Windows. The rig brings it about itself, in a console of its own."""

import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from compactopt_host import CompactoptError, run_tuning, write_report
from support import BOWL, COMMAND, records, trials, wait_for, write_tuning

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="it needs Windows, or Wine")
HOOKED = 'python = "rig.py:cost"\nsafe = "rig.py:safe"\n'
RIG = """
import ctypes, os, subprocess, sys, threading, time
kernel, user = ctypes.WinDLL("kernelbase"), ctypes.WinDLL("user32")
def ctrl_c():
    kernel.GenerateConsoleCtrlEvent(0, 0)
def event(number):
    kernel.CtrlRoutine(number)  # what Windows runs on a new thread, before it ends the process
    os._exit(5)
def log_off():
    user.SendMessageW(user.FindWindowW("STATIC", "compactopt"), 0x16, 1, 0)
    os._exit(5)
def cost(a, b):
    threading.Timer(0.3, lambda: %s).start()
    %s
def safe():
    time.sleep(0.5)
    with open("safe.txt", "a") as file: file.write("x")
"""
SLEEP = "time.sleep(99)"


def start():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.Popen(
        [*COMMAND, "run", "--no-board"], creationflags=subprocess.CREATE_NO_WINDOW, **pipes
    )


def kill(process):
    for child in psutil.Process(process.pid).children(recursive=True):
        child.kill()
    process.kill()


@pytest.mark.parametrize(
    "way", ["ctrl_c()", "kernel.CtrlRoutine(1)", "event(2)", "event(5)", "event(6)", "log_off()"]
)
def test_the_hook_runs_whole(way):
    write_tuning(RIG % (way, SLEEP), objective=HOOKED)
    with start() as process:
        try:
            wait_for(Path("safe.txt").exists, 90)  # before the trial's sleep ends
            printed = process.communicate(timeout=80)[0]
        finally:
            process.kill()
    assert records()[-1]["end"] == "interrupted", printed


def test_a_closed_console_waits_for_the_workers_hook():
    write_tuning(RIG % ("event(2)", SLEEP), "budget = 1", HOOKED + "timeout = 99")
    start().communicate(timeout=80)
    assert Path("safe.txt").exists()


def test_a_blocking_call_does_not_keep_the_rig_on():
    write_tuning(RIG % ("ctrl_c()", "kernel.Sleep(200000)"), objective=HOOKED)
    with start() as process:
        try:
            wait_for(Path("safe.txt").exists, 60)
        finally:
            kill(process)


def test_a_second_ctrl_c_spares_the_hooks_program():
    program = "import time; open('going', 'w').close(); time.sleep(3); open('off', 'w').close()"
    safe = f"""
def safe():
    with subprocess.Popen([sys.executable, "-c", {program!r}]):
        while not os.path.exists("going"): time.sleep(0.05)
        ctrl_c()
"""
    write_tuning(RIG % ("ctrl_c()", SLEEP) + safe, objective=HOOKED)
    start().communicate(timeout=80)
    assert Path("off").exists()


def test_a_page_that_is_held_open_is_written():
    run_tuning(write_tuning(BOWL, "budget = 3"), "run.jsonl", None)
    Path("run.html").touch()
    with open("run.html"):
        write_report("run.jsonl", "run.html")
    assert "Verified" in Path("run.html").read_text("utf-8")


def test_a_script_is_run_by_python_and_another_file_is_explained():
    run_tuning(write_tuning("print(4)", "budget = 1", 'program = ["rig.py"]'), "run.jsonl", None)
    assert trials()[0]["cost"] == 4
    Path("meas.exe").write_text("text")
    with pytest.raises(CompactoptError, match=r"cannot run 'meas\.exe' by itself"):
        run_tuning(write_tuning(objective='program = ["meas.exe"]'), "other.jsonl", None)
