from pathlib import Path

import pytest
from compactopt_host import CompactoptError, load_tuning, run_tuning
from support import PARAMETERS, compactopt, trials, write_tuning

TOP = 'algorithm = "cde-light"  # réglage\nrestart = "inherit"\nbudget = 1000'


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252", "mac-roman"]
)
def test_however_it_is_saved_it_gives_the_same_run(encoding, newline):
    path = write_tuning(top=TOP)
    expected = load_tuning(path)
    path.write_bytes(path.read_text("utf-8").replace("\n", newline).encode(encoding))
    assert load_tuning(path) == expected


def test_letter_case_and_exponents_give_the_same_run():
    expected = load_tuning(write_tuning(top=TOP))
    top = 'Algorithm = "cDE-Light"\nRESTART = "Inherit"\nbudget = 1e3'
    typed = load_tuning(write_tuning(top=top, rest=PARAMETERS.replace("low", "Low").replace("[p", "[P")))
    assert repr(typed) == repr(expected)


def test_a_value_in_an_unknown_code_page_is_not_guessed():
    path = write_tuning(rest='[parameters]\nmode = { choices = ["café", "thé"] }')
    path.write_bytes(path.read_text("utf-8").encode("cp1252"))
    with pytest.raises(CompactoptError, match=r"line 5 .* save the file as UTF-8"):
        load_tuning(path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"top": "bugdet = 5"}, "unknown key 'bugdet'.*did you mean 'budget'"),
        ({"top": "budget = 5\nBudget = 6"}, "'budget' is given twice"),
        ({"top": "stall = 5"}, r"belongs under \[stop\]"),
        ({"top": 'algorithm = "cde-lite"'}, "did you mean 'cde-light'"),
        ({"top": 'budget = "many"'}, "budget must be a whole number"),
        ({"top": "radius = 0,5"}, "(?s)line 1.*decimals with a point"),
        ({"top": "algorithm = “auto”"}, "straight quotes"),
        ({"top": "noisy = 1979-05-27"}, "noisy must be"),
        ({"top": "#" * 40_000}, "line 1 is longer than the limit"),
        ({"top": "#\n" * 600_000}, "larger than the limit"),
        ({"top": "a." * 15000 + "a = 1"}, "line 1 has a key with more than the limit of 16"),
        ({"top": "[" + '"a" . ' * 3000 + "a]"}, "more than the limit of 16"),
        ({"top": "seed = " + "{a.b.c.d.e = " * 200 + "1" + "}" * 200}, "nested too deeply"),
        ({"top": "a = " + "[" * 9000}, "nested too deeply"),
        ({"top": 'algorithm = "rcga"\n[settings]\npopluation = 5'}, "did you mean 'population'"),
        ({"top": "[stop]\nstall = 0"}, "stall must be"),
        ({"objective": ""}, "exactly one of"),
        ({"objective": 'python = "rig.py"'}, "should look like"),
        ({"objective": 'python = "gone.py:cost"'}, "there is no file"),
        ({"objective": 'program = "./run --fast"'}, "no shell"),
        ({"objective": 'python = "rig.py:cost"\ntimeout = -1'}, "timeout must be"),
        ({"rest": ""}, "must list at least one"),
        ({"rest": PARAMETERS + "seed = 4"}, "belongs at the top"),
        ({"rest": "[parameters]\na = { low = 0, hihg = 1 }"}, "parameter 'a'; did you mean 'high'"),
        ({"rest": "[parameters]\na = { low = nan, high = 1 }"}, "'a': low must be a finite"),
        ({"rest": "[parameters]\na = { low = 2, high = 1 }"}, "'a': low 2 is above high 1"),
        ({"rest": "[parameters]\na = { low = 0, high = 1, size = 1e9 }"}, "the limit is 1,000"),
        ({"rest": '[parameters]\n"a b" = { low = 0, high = 1 }'}, "a name must be"),
    ],
)
def test_a_mistake_is_named(change, message):
    with pytest.raises(CompactoptError, match=message):
        load_tuning(write_tuning(**change))


def test_what_init_writes_runs_as_it_is_and_is_never_overwritten():
    compactopt("init")
    assert "rig switched off" in compactopt("run", "--port", "sim")
    costs = [trial["cost"] for trial in trials()]
    assert min(filter(None, costs)) < costs[0] / 2
    Path("rig.py").write_text("mine")
    assert "exists already" in compactopt("init", status=2)
    assert Path("rig.py").read_text() == "mine"


@pytest.mark.parametrize(
    ("settings", "warned"),
    [('"cbfo"', True), ('"cde"\n[settings]\nrepair = "saturation"', True), ('"cde"', False)],
)
def test_a_biased_setting_draws_a_warning(settings, warned):
    write_tuning(top=f"budget = 2\nalgorithm = {settings}")
    assert ("warning" in compactopt("run", "--no-board")) == warned


@pytest.mark.parametrize(
    ("choices", "warned"),
    [
        ("0,5, 1,5", True),
        ("0,5,1,5", True),
        ("\n0,5,\n2,\n", True),
        ("1,2,4", False),
        ("1, 2", False),
        ('"0,5", "1"', False),
    ],
)
def test_a_likely_decimal_comma_draws_a_warning(choices, warned):
    said = []
    run_tuning(
        write_tuning("def cost(a): return 1", rest=f"[parameters]\na = {{ choices = [{choices}] }}"),
        "j",
        None,
        say=said.append,
    )
    assert any("line 5" in line and "decimal comma" in line for line in said) == warned
