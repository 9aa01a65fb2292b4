"""Tuning on the board alone, and pulling its log."""

import os
import random
import subprocess
import sys
import time
from pathlib import Path

import pytest
from compactopt import minimize
from compactopt.result import TrialsFailed
from compactopt.standalone import best_values, tune
from compactopt.storage import flash_log
from compactopt_host import CompactoptError, verify_journal
from compactopt_host.board.build import Build, build_package
from compactopt_host.journal.from_flash import journal_from_log
from support import compactopt, micropython, needs_unix, trials

PARAMETERS = {"a": (-1, 1), "n": {"low": 1, "high": 9, "type": "int", "start": 2}}
LOG = Path("tuning.log")


class PowerLoss(BaseException):
    pass


def kinds_in(log):
    return [kind for kind, _ in flash_log.entries(log.read_bytes().splitlines())]


def cost(a, n):
    return None if n == 9 else (a - 0.3) ** 2 + abs(n - 6)


def test_a_power_loss_at_any_byte_loses_only_what_was_not_written():
    whole = tune(cost, PARAMETERS, budget=8)
    data, measured = LOG.read_bytes(), []
    for length in range(0, len(data), 3):
        LOG.write_bytes(data[:length])
        measured.clear()
        again = tune(lambda **x: measured.append(x) or cost(**x), PARAMETERS, budget=8)
        assert again.x == whole.x == best_values()
        assert len(measured) == 8 - max(0, data[: length + 1].count(b"\n") - 2)


def test_changed_settings_and_foreign_files_are_refused_untouched():
    tune(cost, PARAMETERS, budget=8)
    assert kinds_in(LOG).count(flash_log.TRIAL) == 8
    before = LOG.read_bytes()
    with pytest.raises(ValueError, match="seed changed"):
        tune(cost, PARAMETERS, budget=8, seed=2)
    with pytest.raises(ValueError, match="can only be raised"):
        tune(cost, PARAMETERS, budget=7)
    assert LOG.read_bytes() == before
    LOG.write_text("import machine\n")
    with pytest.raises(ValueError, match="not a compactopt log"):
        tune(cost, PARAMETERS)
    assert LOG.read_text() == "import machine\n"


def test_a_trial_that_always_resets_the_board_is_given_up():
    def deadly(a, n):
        if n == 2:
            raise PowerLoss
        return 1

    for _ in range(5):
        with pytest.raises(PowerLoss):
            tune(deadly, PARAMETERS, budget=1)
    with pytest.raises(TrialsFailed, match="restarted 5 times"):
        tune(deadly, PARAMETERS, budget=1)


def test_a_damaged_log_never_gives_a_wrong_journal():
    tune(cost, PARAMETERS, budget=10)
    journal_from_log(LOG, Path("whole"))
    data, rng, refused = LOG.read_bytes(), random.Random(1), 0
    for number in range(300):
        at = rng.randrange(len(data))
        LOG.write_bytes(data[:at] + rng.randbytes(rng.randrange(4)) + data[at + rng.choice((0, 1, 90)) :])
        try:
            journal_from_log(LOG, Path(f"j{number}"))
        except CompactoptError:
            refused += 1
            assert not Path(f"j{number}").exists()
        else:
            kept = trials(f"j{number}")
            assert kept == trials("whole")[: len(kept)] and verify_journal(f"j{number}")
    assert 100 < refused < 300


@needs_unix
def test_a_log_from_micropython_pulls_into_a_journal_that_verifies():
    printed = micropython(f"""
        from compactopt.standalone import best_values, tune
        cost = lambda a, n: (a - 0.3) ** 2 + 1 / (n - 2)
        result = tune(cost, {PARAMETERS}, noisy=True, stall=15, x0={{"a": 0.5}})
        print(result.stopped, result.x == best_values(), result.evaluations)
    """)
    assert "ZeroDivisionError" in printed and "stall True" in printed
    assert f"agrees on all {printed.split()[-1]} trials" in compactopt("pull", "--local")
    assert trials()[0]["params"] == {"a": 0.5, "n": 2}


@needs_unix
def test_a_miscompiled_kernel_never_reaches_the_rig(tmp_path):
    kernel = build_package(Build(), tmp_path / "lib") / "kernels" / "simplex.py"
    kernel.write_text(kernel.read_text().replace("weight + 8", "weight + 80"))
    code = "from compactopt.standalone import tune\n"
    code += "tune(lambda a: print('moved'), {'a': (0, 1)}, safe=lambda: print('off'))"
    printed = micropython(code, tmp_path / "lib", status=1)
    assert "known-answer test failed" in printed and "off" in printed and "moved" not in printed


@pytest.mark.parametrize("on_board", [False, pytest.param(True, marks=needs_unix)])
@pytest.mark.parametrize(
    ("misfit", "message"),
    [
        ("def safe(kp): pass", "safe cannot be called as safe()"),
        ("async def safe(): pass", "it is async"),
        ("def cost(a):\n    print('moved')\n    yield", "it is async"),
        ("def cost(b): print('moved')", "argument"),
        ("def feasible(): return True", "argument"),
        ("def safe(pin=4): print('off')\ndef cost(**x): raise SystemExit(print('fits'))", "fits"),
    ],
)
def test_functions_are_checked_before_the_rig_moves(on_board, misfit, message):
    code = "from compactopt.standalone import tune\nsafe = feasible = None\n"
    code += f"cost = lambda a: print('moved')\n{misfit}\n"
    code += "try: tune(cost, {'a': (0, 1)}, feasible=feasible, safe=safe)\nexcept ValueError as e: print(e)"
    printed = (
        micropython(code) if on_board else subprocess.check_output([sys.executable, "-c", code], text=True)
    )
    assert message in printed and "moved" not in printed
    assert not LOG.exists() or flash_log.TRIAL not in kinds_in(LOG)


def test_the_log_stays_where_it_was_when_the_objective_changes_folder():
    Path("elsewhere").mkdir()
    log = LOG.absolute()
    tune(lambda a, n: os.chdir(log.with_name("elsewhere")) or a, PARAMETERS, budget=3)
    assert journal_from_log(log, log.with_name("j")).trials == 3 and not os.listdir()


def test_safe_comes_before_the_known_rows():
    order = []

    def known():
        order.append("known")
        yield {"a": 0, "n": 1}, 5

    for _ in range(2):
        order.clear()
        tune(cost, PARAMETERS, budget=3, noisy=True, known=known(), safe=lambda: order.append("safe"))
        assert order == ["safe", "known", "safe"]


@pytest.mark.parametrize("run", [tune, minimize])
def test_seconds_count_the_time_that_passed(run, monkeypatch):
    clocks = {"time": 0, "monotonic": 0}

    def slow(a, n):
        clocks["time"] += 10**9  # NTP
        clocks["monotonic"] += 10
        return a

    for name in clocks:
        monkeypatch.setattr(time, name, lambda name=name: clocks[name])
    result = run(slow, PARAMETERS, seconds=65)
    assert (result.stopped, result.evaluations) == ("seconds", 7)
