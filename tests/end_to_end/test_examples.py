"""Each example against a simulated plant, and each example in the docs."""

import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from compactopt_host import load_tuning, run_tuning, verify_journal
from support import ON_BOARD, ROOT, compactopt, micropython, needs_unix, trials

from tools.repl import Repl

EXAMPLES = ROOT / "examples"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@needs_unix
def test_motor():
    from compactopt_host.simulators.unix_port import UnixPort

    with UnixPort() as board:
        shutil.copy(ON_BOARD / "simulated_machine.py", board.folder / "lib")
        repl = Repl(board.port)
        repl.run("import simulated_machine")
        repl.port.close()
        result = run_tuning(EXAMPLES / "pico_motor" / "tuning.toml", "run.jsonl", board.port, reset=False)
    assert result.cost < result.start.mean / 2 and verify_journal("run.jsonl")


def test_two_goals():
    result = run_tuning(EXAMPLES / "two_goals" / "tuning.toml", "run.jsonl", None)
    calmest, sharpest = result.front[0].values, result.front[-1].values
    assert sharpest["error"] < calmest["error"] / 2 and calmest["effort"] < sharpest["effort"] / 4
    assert all(result.balanced.values[goal] < value for goal, value in result.at_start.values.items())


@needs_unix
def test_heater():
    code = "import simulated_machine as plant, main; print('duty', plant.PWM.duty, 'at', round(plant.body))"
    assert "duty 0.0 at 50" in micropython(code, ROOT / "device", EXAMPLES / "esp32_heater")
    compactopt("pull", "--local")
    result = verify_journal("run.jsonl").result
    assert result.violation == 0 and result.cost < trials()[0]["cost"] / 2


@needs_unix
def test_thermostat():
    code = """
        import simulated_asyncio as clock, simulated_machine as plant
        clock.until = 1000 * (2 * 25 * 900 + 4500)
        try:
            import main
        except clock.Enough:
            print(clock.peak, plant.body)
    """
    printed = micropython(code, ROOT / "device", EXAMPLES / "thermostat", ".frozen")
    peak, last = map(float, printed.split()[-2:])
    assert printed.count("tuned: {") == 2 and peak < 51.3 and last == pytest.approx(50, abs=0.2)
    assert compactopt("pull", "--local").count("agrees on all 25 trials") == 2
    first = verify_journal("run.last.jsonl").result
    assert first.cost < 0.6 * first.start.mean and first.broken <= 1


@needs_unix
def test_sleeping_sensor():
    for wake in range(32):
        code = f"import simulated_machine as m, random; random.seed({wake}); m.is_probe = True; import main"
        assert "asleep, at 0.0" in micropython(code, ROOT / "device", EXAMPLES / "sleeping_sensor")
    assert "agrees on all 30 trials" in compactopt("pull", "--local")
    result = verify_journal("run.jsonl").result
    assert result.violation == 0 and result.cost < 0.3 * result.start.mean


def test_bench_instrument():
    heard = []

    def instrument():
        with server.accept()[0].makefile("rw") as line:
            for command in line:
                heard.append(command.strip())
                if command.startswith("APPL"):
                    shape, frequency, volts = re.split("[ ,]", command[5:])
                elif command.startswith("MEAS"):
                    gain = {"SIN": 1, "SQU": 1.27, "RAMP": 0.8}[shape] / (
                        1 + ((float(frequency) - 41e3) / 2e3) ** 2
                    )
                    print(float(volts) * gain, file=line, flush=True)

    with socket.create_server(("127.0.0.1", 0)) as server:
        thread = threading.Thread(target=instrument, daemon=True)
        thread.start()
        environment = os.environ | {"INSTRUMENT_PORT": f"socket://127.0.0.1:{server.getsockname()[1]}"}
        compactopt("run", EXAMPLES / "bench_instrument" / "tuning.toml", "--no-board", env=environment)
        thread.join(30)
    assert heard[-1] == "OUTP OFF" and 7 < verify_journal("run.jsonl").result.cost <= 9


def test_pytest_simulation():
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", EXAMPLES / "pytest_simulation"]
    assert "2 passed" in subprocess.check_output(command, text=True)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        *(f"docs/{x}.md" for x in ("device-api", "python-api", "in-a-product", "one-file", "two-goals")),
    ],
)
def test_the_python_in_the_docs_runs(page):
    code = "\n".join(blocks(page, "python"))
    if "from tiny" in code:
        compactopt("export", "cde-light", "--out", "tiny.py")
    assert subprocess.check_output([sys.executable, "-c", code]).strip()
    if "compactopt_host" not in code and needs_unix.args == (False,):
        assert micropython(code).strip()


@pytest.mark.parametrize("page", ["README.md", "docs/first-tuning.md"])
def test_the_commands_in_the_docs_run(page):
    """All but those that need a board: `sim` takes its place."""
    commands = [
        line for block in blocks(page, "sh") for line in block.splitlines() if line.startswith("compactopt")
    ]
    for command in commands:
        arguments = shlex.split(command, comments=True)[1:]
        if arguments[0] != "flash":
            compactopt(*arguments, *(["--port", "sim"] if arguments[0] == "run" else []))
    assert any("Verified" in page.read_text("utf-8") for page in Path().glob("*.html"))


def test_the_tuning_file_in_the_docs_loads():
    Path("rig.py").write_text("")
    Path("tuning.toml").write_text(blocks("docs/tuning-file.md", "toml")[0], encoding="utf-8")
    assert len(load_tuning("tuning.toml").plan.parameters) == 7
