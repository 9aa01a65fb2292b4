"""A second day's tuning: --resume with more trials, --from, --retry and undo."""

import shutil
from pathlib import Path

import pytest
from compactopt_host import CompactoptError, load_tuning, make_tuning, run_tuning, verify_journal
from compactopt_host.journal.reader import Reader
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import BOWL, PARAMETERS, ROOT, compactopt, needs_unix, records, trials, write_tuning

RUN = ("run", "--no-board")


def test_more_trials_and_other_stop_rules():
    run_tuning(write_tuning(top="budget = 30\nnoisy = true"), "run.jsonl", None)
    before = Path("run.jsonl").read_bytes()
    spelt_out = PARAMETERS.replace("high = 1 }", 'high = 1, log = false, unit = "V" }')
    write_tuning(top="budget = 45\nnoisy = true\nseed = 1", rest=spelt_out + "[stop]\nstall = 99")
    assert "stopped after 45 trials (budget)" in compactopt(*RUN, "--resume")
    assert Path("run.jsonl").read_bytes().startswith(before) and verify_journal("run.jsonl").trials == 45
    for top in ("budget = 40\nnoisy = true", "budget = 50"):
        write_tuning(top=top)
        assert "--from" in compactopt(*RUN, "--resume", status=2)


def test_a_target_that_is_met_must_change_too():
    first = run_tuning(write_tuning(rest=PARAMETERS + "[stop]\ntarget = 0.5"), "run.jsonl", None)
    with pytest.raises(CompactoptError, match="`target` is met already"):
        run_tuning(
            write_tuning(top="budget = 30", rest=PARAMETERS + "[stop]\ntarget = 0.5"),
            "run.jsonl",
            None,
            resume=True,
        )
    assert first.evaluations < run_tuning(write_tuning(), "run.jsonl", None, resume=True).evaluations == 20
    assert verify_journal("run.jsonl")


@pytest.mark.parametrize(
    "stored", sorted((ROOT / "tests/stored/d494f28").glob("*.jsonl")), ids=lambda p: p.stem
)
def test_format_1_can_be_extended(stored):
    shutil.copy(stored, "run.jsonl")
    header, old = records()[0], trials()

    def cost(**x):
        return 0, 1.0

    cost.__name__ = header["objective"]["python"]
    objective = {"python": cost}
    if header["objective"]["feasible"]:
        objective["feasible"] = lambda **x: True
        objective["feasible"].__name__ = header["objective"]["feasible"]
    options = {key: value for key, value in header["options"].items() if value is not None}
    options["budget"] += 15
    own = {key: options.pop(key) for key in list(options) if key in ("bits", "population", "f", "alpha")}
    tuning = make_tuning(
        options | {"objective": objective, "parameters": header["parameters"], "settings": own}
    )
    assert run_tuning(tuning, "run.jsonl", None, resume=True).evaluations == options["budget"]
    assert trials()[: len(old)] == old and verify_journal("run.jsonl")


def test_retry_takes_back_what_a_typo_cost():
    write_tuning(BOWL.replace("(b -", "(c -"))
    assert "--resume --retry" in compactopt(*RUN, status=2)
    write_tuning()
    compactopt(*RUN, "--resume", "--retry")
    run_tuning("tuning.toml", "whole.jsonl", None)
    assert [record["raw"] for record in Reader(Path("run.jsonl")).trials()] == [
        t["raw"] for t in trials("whole.jsonl")
    ]
    assert len(trials()) == 30 and verify_journal("run.jsonl").trials == 20


@pytest.mark.parametrize("port", [("--no-board",), pytest.param(("--port", "sim"), marks=needs_unix)])
def test_a_person_can_undo(port):
    write_tuning(
        top="budget = 4", objective="person = true", rest=PARAMETERS + "[limits]\nheat = { max = 5 }"
    )
    typed = "undo\n3; heat = 1\n22\nwarm\n7\nundo\n2,2; heat = 7\n1; heat = 1\n4; heat = 1\n"
    printed = compactopt("run", *port, input=typed)
    assert "no trial to take back" in printed and "trial 2 is taken back" in printed
    kept = [(r["cost"], r.get("violation")) for r in Reader(Path("run.jsonl")).trials()]
    assert kept == [(3, None), (2.2, 2), (1, None), (4, None)] and verify_journal("run.jsonl")


def test_from_a_journal_with_other_bounds_stands_alone():
    rig = "def cost(a):\n    return (a - 12) ** 2"
    run_tuning(write_tuning(rig, rest="[parameters]\na = [0, 10]"), "old.jsonl", None)
    write_tuning(
        rig, "budget = 20\nnoisy = true", rest="[parameters]\na = { low = 6, high = 100, log = true }"
    )
    printed = compactopt(*RUN, "--from", "old.jsonl")
    assert "left out" in printed and "trial 1: a = 5" in printed
    Path("old.jsonl").unlink()
    assert verify_journal("run.jsonl").result.x["a"] == pytest.approx(12, abs=0.3) and len(trials()) == 20


SHEET = 'Bench, day 1\n\nNote;B;A;COST\n"é; ok";2,5;-0,25;1,5\n;;;\n'
SHEET += "x;20;0;1\nx;1;0;n/a\nx;1.250;0;1\nx;1;1e-1;0,75\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_from_a_spreadsheet(encoding, newline):
    Path("old.csv").write_bytes(SHEET.replace("\n", newline).encode(encoding))
    said = []
    run_tuning(write_tuning(), "run.jsonl", None, earlier=["old.csv"], say=said.append)
    best = {"a": 0.1, "b": 1}
    assert records()[0]["known"] == [
        {"params": {"a": -0.25, "b": 2.5}, "cost": 1.5},
        {"params": best, "cost": 0.75},
    ]
    assert trials()[0]["params"] == best
    assert [line.split(":")[0].strip() for line in said[1:4]] == ["line 6", "line 7", "line 8"]


def test_our_own_export_reads_back():
    parameters = {
        "cost": {"low": 0, "high": 1, "unit": "Hz"},
        "mode": {"choices": ["=a", "1", "b,c"]},
        "on": {"type": "bool"},
        "v": {"low": [0, 1], "high": [1, 9], "step": 0.1},
    }
    objective = {"python": lambda cost, mode, on, v: {"cost": cost + v[1], "on": 3 * cost, "y": v}}
    tuning = make_tuning(
        {"budget": 25, "objective": objective, "parameters": parameters, "limits": {"on": {"max": 2}}}
    )
    run_tuning(tuning, "old.jsonl", None)
    compactopt("report", "old.jsonl", "--csv", "old.csv")
    assert "params.cost (Hz),mode,on,v[0],v[1],measurements.on\n" in Path("old.csv").read_text("utf-8")
    for name in ("old.jsonl", "old.csv"):
        run_tuning(tuning, f"{name}.next", None, earlier=[name])
    assert records("old.csv.next")[0]["known"] == records("old.jsonl.next")[0]["known"]
    assert len(records("old.csv.next")[0]["known"]) == 25


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,cost\n1,2\n", "no column for b"),
        ("a,b\n1,2\n", "no column for cost.*--column cost=HEADING"),
        ("notes\n", "no header"),
        ("a,b,cost\n" + "0,1,2\n" * 10001, "10,000"),
    ],
    ids=["column", "cost", "header", "rows"],
)
def test_a_file_that_cannot_be_used_begins_no_run(text, message):
    Path("old.csv").write_text(text)
    with pytest.raises(CompactoptError, match=message):
        run_tuning(write_tuning(), "run.jsonl", None, earlier=["old.csv"])
    assert not Path("run.jsonl").exists()


RIG = """
def cost(a, b):
    return None if b > 8 else {"cost": (a - 0.3) ** 2 + (b - 2) ** 2, "heat": a + b, "y": [a, 0.5]}

def ok(a, b):
    return a > -0.1 or b < 1
"""
GROWN = """[parameters]
a = { low = -1, high = 1, start = -0.5, max_move = 0.3 }
b = { low = 0, high = 10, step = 0.1, start = 0.5 }
[limits]
heat = { max = 2 }
"""


def grow(journal, port, top, objective='python = "rig.py:cost"', stops=()):
    """Two days' tuning, with the process stopped after each of these trials."""

    def stop(record, _):
        if record["trial"] in stops:
            raise KeyboardInterrupt

    for budget in (10, 24):
        path = write_tuning(
            RIG,
            f"budget = {budget}\ncount_refused = false\n{top}",
            objective + '\nfeasible = "rig.py:ok"',
            GROWN,
        )
        while True:
            try:
                known = [
                    ({"a": 0, "b": 1.5}, {"cost": 0.34, "heat": 1.5}),
                    ({"a": 1, "b": 3}, {"cost": 1.5, "heat": 4}),
                ]
                run_tuning(
                    load_tuning(path),
                    journal,
                    port,
                    resume=Path(journal).exists(),
                    on_trial=stop,
                    known=known,
                )
                break
            except KeyboardInterrupt:
                pass
    assert verify_journal(journal).result.evaluations == 24
    return [
        (record["raw"], record["cost"], record.get("measurements"))
        for record in Reader(Path(journal)).trials()
    ]


@settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, 99), st.booleans(), st.sets(st.integers(1, 30), min_size=1, max_size=4))
def test_a_split_run_equals_an_unsplit_one(seed, noisy, stops):
    for name in ("split", "whole"):
        Path(name).unlink(missing_ok=True)
    top = f"seed = {seed}\nnoisy = {str(noisy).lower()}"
    assert grow("split", None, top, stops=stops) == grow("whole", None, top)


@needs_unix
@pytest.mark.parametrize("top", ["noisy = true", "noisy = false"])
def test_it_all_works_over_the_link_and_from_every_kind_of_objective(top):
    from compactopt_host.simulators.unix_port import UnixPort

    whole = grow("whole", None, top)
    with UnixPort() as board:
        assert grow("linked", board.port, top, 'board = "rig.py:cost"', stops={15}) == whole
    assert grow("timed", None, top, 'python = "rig.py:cost"\ntimeout = 60') == whole
    assert any(record.get("free") for record in records("whole"))


@pytest.mark.parametrize("typed", ["1,200.5", "1.200,5", "1 200,5", "1'200.5", "1200,500"])
def test_thousands_marks_that_leave_no_doubt(typed):
    Path("old.csv").write_text(f"a;b;cost\n0;1;{typed}")
    run_tuning(write_tuning(), "run.jsonl", None, earlier=["old.csv"])
    assert records()[0]["known"][0]["cost"] == 1200.5
