import itertools
import signal

import pytest
from compactopt_host.system.signals import STOPS
from hypothesis import Phase, settings

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    phases=[Phase.explicit, Phase.generate],
)
settings.load_profile("quick")


@pytest.fixture(autouse=True, scope="session")
def children_hear_signals():
    """Under nohup or `&`, a child would inherit an ignored signal. It does not inherit a handler."""
    for number in STOPS:
        if signal.getsignal(number) is signal.SIG_IGN:
            signal.signal(number, lambda *_: None)


@pytest.fixture(autouse=True)
def in_a_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def sweeps_are_compiled(request):
    """It gives the same trials, as tests/host/study shows."""
    if request.node.get_closest_marker("slow") and "seeds" in request.fixturenames:
        from compactopt_host.study.accelerate import accelerate

        accelerate()


def pytest_collection_modifyitems(items):
    """The emulator's tests take longest, so they go first, each paired with a quick one."""
    slow = sorted(
        (item for item in items if "test_pico" in item.nodeid), key=lambda item: "flash" not in item.name
    )
    quick = [item for item in items if "test_pico" not in item.nodeid]
    items[:] = [item for pair in itertools.zip_longest(slow, quick) for item in pair if item]
