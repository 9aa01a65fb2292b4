import csv
import os
import runpy
import shutil
import subprocess
from pathlib import Path

import pytest
from compactopt_host import CompactoptError, make_tuning, run_tuning, write_report
from compactopt_host.report.chart import Axis
from hypothesis import given
from hypothesis import strategies as st
from support import compactopt, trials

HOSTILE = ["<script>document.title='pwned'</script>", "=cmd()", "'\nimport os #é"]
BROWSER = shutil.which("chromium") or shutil.which("google-chrome")


@pytest.fixture
def result():
    def measure(cost, mode, curve):
        if mode == HOSTILE[1]:
            raise OSError(HOSTILE[0])
        return {"cost": (cost - 2) ** 2 + sum(curve) + HOSTILE[::-1].index(mode), "violation": cost - 8}

    parameters = {
        "cost": {"low": 0.1, "high": 10, "log": True, "start": 7},
        "mode": {"choices": HOSTILE, "start": HOSTILE[0]},
        "curve": {"low": 0, "high": 1, "size": 2},
    }
    table = {"objective": {"python": measure}, "parameters": parameters, "noisy": True, "budget": 100}
    return run_tuning(make_tuning(table), "run.jsonl", None)


def test_the_page_stands_alone_and_text_stays_text(result):
    assert write_report("run.jsonl", "page.html")
    page = Path("page.html").read_text("utf-8")
    assert "Verified" in page and page.count("<svg") == 5 and page.count("(mean of 4)") == 2
    assert "OSError: &lt;script&gt;" in page
    assert not any(word in page for word in ("<script", "http", "src=", "href="))


@pytest.mark.skipif(not BROWSER, reason="no Chromium is installed")
def test_a_browser_shows_the_page(result, tmp_path):
    write_report("run.jsonl", "page.html")
    flags = (
        "--headless --disable-gpu --no-first-run --disable-background-networking --disable-component-update"
    )
    sandbox = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [BROWSER, *flags.split(), *sandbox, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    shown = subprocess.run(
        [*command, (tmp_path / "page.html").as_uri()], capture_output=True, timeout=120
    ).stdout
    assert b"<title>run.jsonl: tuning report</title>" in shown and shown.count(b"</circle>") > 400


def test_exports(result):
    compactopt("report", "run.jsonl", "--csv", "new/trials.csv", "--config", "config.py")
    with open("new/trials.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["params.cost"]) for row in rows] == [trial["params"]["cost"] for trial in trials()]
    assert {row["mode"] for row in rows} == {HOSTILE[0], "'=cmd()", HOSTILE[2]}
    config = runpy.run_path("config.py")
    assert {name: value for name, value in config.items() if not name.startswith("__")} == result.x
    Path("config.py").write_text("PASSWORD = 1")
    assert "did not write it" in compactopt("report", "run.jsonl", "--config", "config.py", status=2)


def test_the_page_of_a_changed_journal_says_so(result):
    Path("run.jsonl").write_text(Path("run.jsonl").read_text().replace('"trial": 9,', '"trial": 8,'))
    compactopt("report", "run.jsonl", status=1)
    assert "Not verified:</b>\ntrial 9 is missing" in Path("run.html").read_text("utf-8")


def test_the_page_of_a_run_in_which_all_failed():
    with pytest.raises(CompactoptError):
        run_tuning(
            make_tuning({"objective": {"python": lambda a: None}, "parameters": {"a": [0, 1]}}), "j", None
        )
    write_report("j", "page.html")
    assert "No trial gave a cost" in Path("page.html").read_text("utf-8")


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=4), st.booleans())
def test_any_costs_fit_on_an_axis(values, log):
    axis = Axis("cost", values, log and min(values) > 0)
    assert all(-1e-3 <= axis.fraction(value) <= 1.001 for value in values) and len(axis.ticks()) < 12
