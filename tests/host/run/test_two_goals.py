"""Two goals from the command line: the run, its page and exports, `try --point`, and the next run."""

import csv
import itertools
import json
import os
import sys
from pathlib import Path

import pytest
from compactopt_host import load_tuning, run_tuning, verify_journal
from compactopt_host.report.live import status
from compactopt_host.report.page import write_page
from compactopt_host.report.reading import Run
from compactopt_host.text.errors import CompactoptError
from support import compactopt, needs_unix, records, trials, write_tuning

RIG = """
import json, random
def cost(a, b):
    with open("seen.jsonl", "a") as file:
        print(json.dumps([a, b]), file=file)
    noise, off = random.Random(f"{a} {b}"), (b - 6) ** 2 / 9
    error, speed = (a - 1) ** 2 / 9 + off + noise.gauss(0, 0.05), a - off + noise.gauss(0, 0.05)
    return {"cost": -a - b, "error": error, "speed": speed, "y": [a * k for k in range(5)]}
"""
KNOBS = "[parameters]\na = { low = 0, high = 10, start = 2%s }\nb = { low = 0, high = 10, start = 4 }\n"
GOALS = "[goals]\nspeed = { maximize = true, worst = 0.1 }\nerror = { worst = 5 }\n"


def tuning(rest=GOALS, budget=30, more="", top="", **options):
    return write_tuning(RIG, f"budget = {budget}\nnoisy = true\n{top}", rest=KNOBS % more + rest, **options)


def seen():
    return [json.loads(line) for line in Path("seen.jsonl").read_text().splitlines()]


def test_the_console_the_csv_and_the_config_show_the_same_front():
    printed = compactopt("run", tuning(), "--no-board")
    front = verify_journal("run.jsonl").result.front
    table = printed[printed.index("point  error") :].splitlines()[1 : len(front) + 2]
    assert [line.split()[0] for line in table] == [*map(str, range(1, len(front) + 1)), "start"]
    assert len(front) > 6 and sum("balanced" in line for line in table) == 1
    compactopt("report", "run.jsonl", "--csv", "run.csv", "--config", "config.py", "--point", 2)
    rows = list(csv.DictReader(Path("run.csv").read_text("utf-8-sig").splitlines()))
    marked = {int(row["front"]): {name: float(row[name]) for name in "ab"} for row in rows if row["front"]}
    assert marked == {number: member.x for number, member in enumerate(front, 1)}
    assert all(float(row["cost"]) == -float(row["a"]) - float(row["b"]) for row in rows)
    exec(Path("config.py").read_text("utf-8"), {}, exported := {})
    assert exported == front[1].x


@needs_unix
def test_a_board_gives_the_laptops_trials_through_earlier_rows_and_an_extension():
    rest = GOALS + "[limits]\n" + "\n".join(f"{name} = {{ max = 9 }}" for name in ("y", "cost", "speed"))
    run_tuning(tuning(budget=5), "first.jsonl", None)
    for journal, port in (("run.jsonl", "sim"), ("laptop.jsonl", None)):
        run_tuning(tuning(rest, 9), journal, port, earlier=["first.jsonl"])
        run_tuning(tuning(rest, 14), journal, port, resume=True)
    assert trials() == trials("laptop.jsonl") and verify_journal("run.jsonl").trials == 14


@pytest.mark.parametrize("source", ["run.jsonl", "run.csv"])
def test_a_front_feeds_a_run_with_one_goal_and_a_limit_and_one_with_the_objectives_own_cost(source):
    run_tuning(tuning(), "run.jsonl", None)
    compactopt("report", "run.jsonl", "--csv", "run.csv")
    rest = "[goals]\nspeed = { maximize = true }\n[limits]\nerror = { max = 1 }"
    printed = compactopt("run", tuning(rest, 6), "--no-board", "--from", source, "--journal", "next.jsonl")
    assert (
        f"{source}: 30 earlier measurements" in printed
        and "left out" not in printed
        and "speed: 3." in printed
    )
    assert 3.5 < verify_journal("next.jsonl").result.x["a"] < 4.05
    compactopt("report", "next.jsonl")
    run_tuning(tuning("", 1), "plain.jsonl", None, earlier=[source])
    assert [row["cost"] for row in records("plain.jsonl")[0]["known"]] == [-a - b for a, b in seen()[:30]]


def test_trying_points_and_resuming_all_keep_to_max_move():
    run_tuning(tuning(more=", max_move = 0.5"), "run.jsonl", None)
    front = verify_journal("run.jsonl").result.front
    for number in (1, len(front), 2):
        printed = compactopt("try", "--point", number, "run.jsonl")
        assert seen()[-1] == list(front[number - 1].x.values()) and "the model expects error" in printed
    assert "on the way, 1 of" in printed and len(trials()) == 30
    Path("rig.py").write_text(RIG.replace("    noise, off", "    1 / 0\n    noise, off"))
    assert "the walk stops" in compactopt("try", "--point", len(front), "run.jsonl", status=2)
    tuning(more=", max_move = 0.5")
    compactopt("try", "--point", 1, "run.jsonl")
    run_tuning(tuning(budget=33, more=", max_move = 0.5"), "run.jsonl", None, resume=True)
    assert max(abs(x[0] - y[0]) for x, y in itertools.pairwise(seen())) <= 0.5 and verify_journal("run.jsonl")
    measured = len(seen())
    assert "there is no point 13" in compactopt("try", "--point", 13, "run.jsonl", status=2)
    tuning(more=", max_move = 5")
    assert "other parameters" in compactopt("try", "--point", 1, "run.jsonl", status=2)
    assert len(seen()) == measured


def test_a_program_and_a_person_need_no_cost():
    Path("meter.py").write_text(
        "import json\nx = json.loads(input())\nprint(json.dumps({'error': x['a'] / 3, 'speed': x['a']}))"
    )
    program = f"program = {json.dumps([sys.executable, 'meter.py'])}"
    assert run_tuning(tuning(budget=8, objective=program), "program.jsonl", None).front
    typed = "1,5\nfast\n3\nundo\n2\n4\nfail loose wire\n1\n−2\n"
    keyboard = {"input": typed, "encoding": "utf-8", "env": os.environ | {"PYTHONIOENCODING": "utf-8"}}
    printed = compactopt("run", tuning(budget=3, objective="person = true"), "--no-board", **keyboard)
    assert "error: Type one number" in printed and "Cost" not in printed
    measured = [record.get("measurements") for record in records() if "trial" in record]
    assert measured == [{"speed": 1.5, "error": 3}, {"speed": 2, "error": 4}, None, {"speed": 1, "error": -2}]


def test_a_mistyped_goal_stops_at_the_first_trial_and_that_trial_is_kept():
    printed = compactopt("run", tuning(GOALS.replace("error", "eror")), "--no-board", status=2)
    assert "did you mean 'error'?" in printed and "under [goals]" in printed and len(seen()) == 1
    printed = compactopt(
        "run", tuning(budget=2), "--no-board", "--from", "run.jsonl", "--journal", "new.jsonl"
    )
    assert "run.jsonl: 1 earlier measurements" in printed


@pytest.mark.parametrize(
    ("top", "rest", "message"),
    [
        ("", GOALS + "heat = {}", "Make the others limits"),
        ("", "[goals]\nerror = 5", "like error = {}"),
        ("", "[goals]\nerror = { max = 5 }", "write `worst`"),
        ("", "[goals]\nerror = { maximise = true }", "did you mean 'maximize'"),
        ("maximize = true", GOALS, "move maximize = true into each goal"),
        ("algorithm = 'cde-light'", GOALS, "compares one cost"),
        ("", GOALS + "[stop]\ntarget = 1", "go by one cost"),
    ],
)
def test_what_the_file_cannot_have(top, rest, message):
    with pytest.raises(CompactoptError, match=message):
        load_tuning(tuning(rest, top=top))


def test_a_resume_cannot_change_the_goals():
    run_tuning(tuning(budget=3), "run.jsonl", None)
    with pytest.raises(CompactoptError, match=r"goals\.error\.worst was 5 and is now 4"):
        run_tuning(tuning(GOALS.replace("5", "4"), 9), "run.jsonl", None, resume=True)


@pytest.mark.parametrize(
    ("rest", "fails", "said"),
    [
        (GOALS, True, "No trial gave its goals"),
        (GOALS + "[limits]\ny = { max = -1 }", False, "no trial was inside the limits"),
        (GOALS.replace("0.1", "99"), False, "better than `worst`"),
    ],
)
def test_a_run_with_no_front_says_why(rest, fails, said):
    path = tuning(rest, 4)
    Path("rig.py").write_text("def cost(a, b): pass" if fails else RIG)
    printed = compactopt("run", path, "--no-board", "--live", status=2 * fails)
    assert said in Path("run.html").read_text("utf-8") and (fails or said in printed)
    assert "has no front" in compactopt("try", "--point", 1, "run.jsonl", status=2)
    compactopt("report", "run.jsonl", "run.jsonl")
    assert "have two goals" in Path("comparison.html").read_text("utf-8")


def test_the_live_page_draws_the_front_from_before_the_first_trial():
    run_tuning(tuning(budget=9), "whole.jsonl", None)
    lines = Path("whole.jsonl").read_text().splitlines(keepends=True)
    Path("run.jsonl").write_text(lines[0])
    run = Run(Path("run.jsonl"))
    for count in range(1, len(lines)):
        Path("run.jsonl").write_text("".join(lines[:count]))
        run.catch_up()
        write_page(run, Path("run.html"), running=status(run))
        page = Path("run.html").read_text("utf-8")
        assert "Running" in page and page.count("<pre>") >= len(run.verdict.result.front) >= (count > 1)
