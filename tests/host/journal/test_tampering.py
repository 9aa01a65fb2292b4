"""A journal that something else changes, during a run or after it."""

import json
import os
import shutil
from pathlib import Path

import pytest
from compactopt_host import CompactoptError, make_tuning, run_tuning, verify_journal
from compactopt_host.cli import main
from compactopt_host.journal import reader
from support import posix_only, trials, write_tuning

JOURNAL = Path("run.jsonl")


def rename_over(text):
    Path("copy").write_bytes(text)
    os.replace("copy", JOURNAL)


@pytest.mark.parametrize("at", [12, 30])
@pytest.mark.parametrize("edited", [False, True])
@pytest.mark.parametrize(
    "save",
    [
        JOURNAL.write_bytes,
        pytest.param(rename_over, marks=posix_only),
        pytest.param(lambda _: JOURNAL.unlink(), marks=posix_only),
    ],
)
def test_an_editor_that_saves_during_a_run_loses_nothing(save, edited, at):
    opened, said = [], []

    def editor(record, _):
        if record["trial"] == 5:
            opened.append(JOURNAL.read_bytes() + b"my note\n" * edited)
        if record["trial"] == at:
            save(opened[0])
        if record["trial"] == at + 1:
            assert len(trials()) == at + 1

    run_tuning(write_tuning(top="budget = 30"), JOURNAL, None, on_trial=editor, say=said.append)
    assert verify_journal(JOURNAL).trials == 30 and "something else changed run.jsonl" in said[-1]
    aside = [path.read_bytes() for path in Path().glob("*.edited-*")]
    assert aside == opened * (edited and save.__name__ != "<lambda>")


def test_a_header_of_any_length_reads_back():
    names = [f"{'a_long_name_' * 6}{k}" for k in range(20)]
    table = {"algorithm": "cde-light", "budget": 2, "parameters": dict.fromkeys(names, (0, 1))}
    known = [(dict.fromkeys(names, k / 10007), k) for k in range(10000)]
    run_tuning(make_tuning(table | {"objective": {"python": lambda **x: 1}}), JOURNAL, None, known=known)
    assert JOURNAL.stat().st_size > reader.LONGEST_LINE and verify_journal(JOURNAL).trials == 2


@pytest.mark.parametrize("damage", ["renamed", None, 7, "text", []])
def test_no_damaged_key_of_a_header_gives_a_traceback(damage):
    run_tuning(write_tuning(top="budget = 3"), "whole.jsonl", None)
    first, *rest = Path("whole.jsonl").read_text().splitlines(keepends=True)
    for key, value in json.loads(first).items():
        header = json.loads(first) | {key: damage}
        if damage == "renamed":
            header[f"x{key}"] = value
            del header[key]
        if header == json.loads(first):
            continue
        JOURNAL.write_text(json.dumps(header) + "\n" + "".join(rest))
        commands = "verify run.jsonl", "report run.jsonl --csv a.csv", "report run.jsonl whole.jsonl"
        for command in (
            *commands,
            "run --no-board --resume",
            "run --no-board --from run.jsonl --journal new",
        ):
            assert main(command.split()) in (1, 2), (key, command)
    shutil.copy("whole.jsonl", JOURNAL)
    JOURNAL.write_text(JOURNAL.read_text().replace('"objective"', '"objectiv"'))
    with pytest.raises(CompactoptError, match="header was changed"):
        run_tuning("tuning.toml", JOURNAL, None, resume=True)
