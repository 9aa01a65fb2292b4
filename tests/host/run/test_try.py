"""`compactopt try`, and how values and hints are shown."""

from pathlib import Path

import pytest
from compactopt_host import CompactoptError, load_tuning
from compactopt_host.text.wording import Labels
from support import PARAMETERS, compactopt, needs_unix, write_tuning

RIG = """
import random
def cost(z, a):
    return {"cost": z + a + (random.random() if z > 8 else 0), "heat": a, "y": [1, 2]}
def ok(z, a):
    return z != 7
def safe():
    print("switched off")
"""
TWO = """[parameters]
z = { low = 0, high = 10, start = 2.5, unit = "Hz" }
a = { low = 0, high = 9, start = 1, max_move = 2 }
[limits]
heat = { max = 2 }
"""


@pytest.mark.parametrize("kind", ["python", pytest.param("board", marks=needs_unix)])
def test_it_measures_the_start_and_leaves_no_journal(kind):
    write_tuning(RIG, objective=f'{kind} = "rig.py:cost"\nsafe = "rig.py:safe"', rest=TWO)
    printed = compactopt("try", "tuning.toml", "--port", "sim")
    assert "z=2.5 Hz a=1\n" in printed and "cost 3.5" in printed and "y=a trace of 2" in printed
    assert "switched off" in printed and not list(Path().glob("*.jsonl"))


def test_given_values_and_repeats():
    write_tuning(RIG, objective='python = "rig.py:cost"\nfeasible = "rig.py:ok"', rest=TWO)
    assert "cost 5.5, violation 1" in compactopt("try", "a=3")
    assert "not noisy" in compactopt("try", "--repeat", 3)
    assert "set noisy = true" in compactopt("try", "tuning.toml", "--repeat", 3, "z=9")
    assert "refused" in compactopt("try", "z=7", status=1)
    for typed, message in (("z=11", "from 0.0 to 10.0"), ("a=4", "max_move"), ("zz=1", "did you mean 'z'")):
        assert message in compactopt("try", typed, status=2)


@pytest.mark.parametrize(
    ("spec", "value", "shown"),
    [
        ({"low": 9999999, "high": 10000001}, 10000000.2500001, "10000000.25"),
        ({"low": 0, "high": 10}, 2.5000000093132257, "2.5"),
        ({"low": -1, "high": 1}, -3.7e-9, "0"),
        ({"low": 1e-9, "high": 1, "log": True}, 3.14159265e-7, "3.14159e-07"),
        ({"low": 0, "high": 1e-12}, 2.50000001e-13, "2.5e-13"),
        ({"low": 0, "high": 1e6, "step": 0.125, "unit": "V"}, 123456.125, "123456.125 V"),
    ],
)
def test_a_value_has_the_digits_that_its_range_needs(spec, value, shown):
    assert Labels({"x": spec}).value("x", value) == shown


@pytest.mark.parametrize(
    ("change", "right", "wrong"),
    [
        ({"top": "minimize = true"}, "remove it", "maximize"),
        ({"top": "minimize = false"}, "maximize = true", "remove"),
        ({"top": "budget = 1,000"}, "as in 1000", "point"),
        ({"top": "radius = 0,125"}, "with a point", "1000"),
        ({"top": 'maximize = "false"'}, "write false", "False"),
        ({"rest": "[parameters]\na = { low = 0, high = 1, size = 0 }"}, "1 to 1,000", "10000"),
        ({"rest": "[parameters]\na = { low = 0, max = 1 }"}, "'high'", "max_move"),
        ({"rest": "[parameters]\na = { low = 0, high = 1, steps = 5 }"}, "not their number", "did you"),
        ({"rest": PARAMETERS + "[stop]\nmax_trials = 5"}, "budget", "max_failures"),
    ],
)
def test_a_hint_can_be_followed(change, right, wrong):
    with pytest.raises(CompactoptError) as caught:
        load_tuning(write_tuning(**change))
    assert right in str(caught.value) and wrong not in str(caught.value)


def test_the_hints_of_pull():
    assert "no log" in compactopt("pull", "--port", "sim", status=2)
    Path("run.jsonl").write_text("kept")
    printed = compactopt("pull", "--local", "x", status=2)
    assert "--journal" in printed and "--resume" not in printed
