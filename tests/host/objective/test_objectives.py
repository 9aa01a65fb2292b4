import contextlib
import json
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from compactopt_host import CompactoptError, run_tuning, verify_journal
from compactopt_host.objective import program
from compactopt_host.objective.person import parse_measurement
from compactopt_host.system import processes
from support import BOWL, COMMAND, PARAMETERS, compactopt, posix_only, records, trials, wait_for, write_tuning

SAFE = "def safe():\n    open('safe.txt', 'a').write('x')\n"
HOOKED = 'python = "rig.py:cost"\nsafe = "rig.py:safe"\n'
PROGRAM = f"program = {json.dumps([sys.executable, 'rig.py', '$(touch hacked); x'])}\n"


def run(**tuning):
    return run_tuning(write_tuning(**tuning), "run.jsonl", None)


def failures():
    return [trial.get("failure") for trial in trials()]


@pytest.mark.parametrize("timeout", ["", "timeout = 60"])
def test_each_kind_of_failure_is_recorded_with_its_reason(timeout):
    rig = (
        SAFE
        + "answers = iter([float('nan'), None, 'text', float('inf'), 4, {'cost': 1, 'violation': [2, -1]}])\n"
    )
    result = run(
        rig=rig + "def cost(a, b):\n    return next(answers)", top="budget = 7", objective=HOOKED + timeout
    )
    assert [reason and reason.split(",")[0].split()[-1] for reason in failures()] == [
        *("nan", "None", "'text'", "inf", None, None, "StopIteration:")
    ]
    assert (result.cost, trials()[5]["violation"], Path("safe.txt").read_text()) == (4, 2, "x")


def test_too_many_failures_stop_the_run_which_resumes_once_mended():
    with pytest.raises(CompactoptError, match=r"10 trials in a row failed. The first: OSError: 0"):
        run(rig=SAFE + "n = iter(range(99))\ndef cost(a, b):\n    raise OSError(next(n))", objective=HOOKED)
    assert Path("safe.txt").exists() and records()[-1]["end"] == "failures"
    assert (
        run_tuning(write_tuning(SAFE + BOWL, objective=HOOKED), "run.jsonl", None, resume=True).evaluations
        == 20
    )
    assert verify_journal("run.jsonl")


def test_a_run_in_which_all_failed_says_so():
    with pytest.raises(CompactoptError, match="all 3 trials failed"):
        run(rig="def cost(a, b): pass", top="budget = 3")


def test_a_refused_candidate_never_reaches_the_rig_and_is_no_failure_of_it():
    rig = "def ok(a, b):\n    return a > 0.8\ndef cost(a, b):\n    assert a > 0.8\n    return a"
    objective = 'python = "rig.py:cost"\nfeasible = "rig.py:ok"'
    run(rig=rig, top="budget = 60", objective=objective, rest=PARAMETERS + "[stop]\nmax_failures = 1")
    assert set(failures()) == {None, "refused by the feasibility check"}


@pytest.mark.parametrize(
    ("hang", "reason"),
    [
        ("time.sleep(999)", "time limit"),
        ("sum(range(10**13))", "time limit"),
        ("os._exit(7)", "died with status 7"),
    ],
)
def test_a_python_trial_that_hangs_or_crashes_fails_alone(hang, reason):
    rig = SAFE + f"import os, time\ndef cost(a, b):\n    print('noise')\n    return {hang} if a == 0 else 1"
    parameters = "[parameters]\na = { low = 0, high = 1, start = 0 }\nb = { value = 1 }"
    run(rig=rig, top="budget = 3", objective=HOOKED + "timeout = 2", rest=parameters)
    assert reason in failures()[0] and failures()[1:] == [None, None]
    assert Path("safe.txt").read_text() == "xx"


def test_a_program_gets_json_and_its_arguments_as_they_are():
    rig = """
        import json, os, sys, time
        assert sys.argv[1] == "$(touch hacked); x"
        a = json.load(sys.stdin)["a"]
        open("count", "a").write("x")
        turn = os.path.getsize("count")
        print("warming up")
        if turn == 2: sys.exit("no power")
        if turn == 3: time.sleep(999)
        print({4: "done", 5: '{"cost": 2, "violation": 1}'}.get(turn, a), end="\\r\\n\\n")
    """
    run(rig=rig, top="budget = 5", objective=PROGRAM + "timeout = 3")
    assert trials()[0]["cost"] == trials()[0]["params"]["a"] and trials()[4]["violation"] == 1
    assert (
        "status 1: no power" in failures()[1] and "time limit" in failures()[2] and "'done'" in failures()[3]
    )
    assert not Path("hacked").exists()


def test_a_missing_program_or_function_is_named_before_a_journal_is_made():
    with pytest.raises(CompactoptError, match="'no-such-program' is not an executable"):
        run(objective='program = ["no-such-program"]')
    for timeout in ("", "timeout = 9"):
        with pytest.raises(CompactoptError, match="did you mean 'cost'"):
            run(objective=f'python = "rig.py:cots"\n{timeout}')
    assert not Path("run.jsonl").exists()


def test_a_person_types_each_measurement():
    write_tuning(top="budget = 4", objective="person = true")
    printed = compactopt("run", "--no-board", input="1,5\n1.234,5\n\n2e-1\nfail it smoked\n", status=130)
    assert [trial["cost"] for trial in trials()] == [1.5, 0.2, None] and failures()[2] == "it smoked"
    assert printed.count("Type one number") == 2
    assert parse_measurement("−3,5; 1") == ((1, -3.5), None) and parse_measurement("1e999") is None


@posix_only
@pytest.mark.parametrize(
    ("stop", "timeout"),
    [("SIGINT", ""), ("SIGTERM", ""), ("SIGINT", "timeout = 99"), ("SIGKILL", "timeout = 99")],
)
def test_the_safe_hook_runs_when_the_run_is_stopped_in_a_trial(stop, timeout):
    rig = SAFE + "import time\ndef cost(a, b):\n    open('began', 'w').close()\n    time.sleep(99)"
    write_tuning(rig, objective=HOOKED + timeout)
    with subprocess.Popen([*COMMAND, "run", "--no-board"]) as process:
        wait_for(Path("began").exists)
        process.send_signal(getattr(signal, stop))
    wait_for(Path("safe.txt").exists, 30)
    assert stop == "SIGKILL" or (process.returncode, records()[-1]["end"]) == (130, "interrupted")


@pytest.mark.parametrize(
    ("rule", "name"), [("target = -0.5", "target"), ("stall = 3", "stall"), ("seconds = 1e-9", "seconds")]
)
def test_a_stop_rule_ends_a_run_that_verifies_and_keeps_its_sign(rule, name):
    rig = BOWL.replace("return", "return -1e-3 -").replace("+", "-")
    result = run(rig=rig, top="maximize = true", rest=f"{PARAMETERS}[stop]\n{rule}")
    assert result.stopped == name == records()[-1]["stop"] and result.evaluations < 200
    assert result.cost == max(trial["cost"] for trial in trials()) < 0
    assert verify_journal("run.jsonl")


@pytest.mark.parametrize(
    ("output", "outcome"),
    [
        (b"12\b\b1.25", 1.25),
        (b"10%\r\x1b[K\x1b[32m1.25\x1b[0m\n", 1.25),
        ("warm\r\n1.25\r\n".encode("utf-16"), 1.25),
        (b"100\b\b\b2", "not a cost"),
        (b"12\a1.25", "not a cost"),
    ],
)
def test_a_programs_last_line_is_read_as_a_terminal_shows_it(output, outcome):
    with contextlib.suppress(CompactoptError):
        run(rig=f"import os; os.write(1, {output!r})", top="budget = 1", objective=PROGRAM)
    assert trials()[0]["cost"] == outcome or outcome in failures()[0]


@posix_only
def test_a_flood_of_output_fails_the_trial():
    with pytest.raises(CompactoptError, match="printed more than the limit of 64,000,000 bytes"):
        run(top="budget = 1", objective='program = ["yes", "1.5"]')


@posix_only
def test_on_windows_a_program_is_found_without_its_ending(monkeypatch):
    Path("measure.exe").write_text("#!/bin/sh\necho 4")
    Path("measure.exe").chmod(0o755)
    monkeypatch.setattr(program, "sys", SimpleNamespace(platform="win32"))
    assert run(top="budget = 1", objective='program = ["./measure"]').cost == 4


def test_on_windows_an_interrupt_is_a_real_signal(monkeypatch):
    raised = []
    monkeypatch.setattr(processes, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(signal, "raise_signal", raised.append)
    processes.interrupt_main_thread()
    assert raised == [signal.SIGINT]


def test_a_path_with_backslashes_gets_a_hint():
    for objective in (r'python = "rigs\new.py:cost"', r'program = ["tools\read.exe"]'):
        with pytest.raises(CompactoptError, match="write paths with /"):
            run(objective=objective)
    write_tuning("print(1)", "budget = 1", r'program = ["rig.py", "data\table.csv", "a\tb"]')
    assert compactopt("run", "--no-board").count("write paths with /") == 1
