"""`run --live`: a process of its own follows the journal and rewrites the page. The run never waits."""

import contextlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from ..system.processes import OWN_GROUP, kill_tree, private_input
from ..text.errors import CompactoptError
from ..text.wording import show_params
from .page import write_page
from .reading import Run

_PAUSE = 1.0  # seconds
_LAST_WAIT = 60.0


@contextlib.contextmanager
def kept_up_to_date(journal: Path, page: Path) -> Iterator[None]:
    """The follower writes the final page when its input closes, even if this process is killed."""
    command = [sys.executable, "-m", __name__, str(journal.absolute()), str(page.absolute())]
    one_core = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    follower = subprocess.Popen(command, stdin=subprocess.PIPE, env=one_core, **OWN_GROUP)
    try:
        yield
    finally:
        try:
            follower.communicate(timeout=_LAST_WAIT)
        except subprocess.TimeoutExpired:
            kill_tree(follower)


def status(run: Run) -> str:
    optimizer, search = run.replay.optimizer, run.replay.search
    spent, total = optimizer.evaluations, search.end - search.refused
    text = f"Trial {spent + 1} of {total} is in hand: {show_params(optimizer.ask(), 30, run.labels)}."
    if not spent:
        return text
    seconds = run.replay.elapsed / spent * (total - spent)
    seconds = max(0, min(seconds, (run.replay.plan.stop.get("seconds") or 1e18) - run.replay.elapsed))
    left = (
        f"{seconds:.0f} s"
        if seconds < 100
        else f"{seconds / 60:.0f} min"
        if seconds < 6000
        else f"{seconds / 3600:.1f} h"
    )
    return f"{text} About {left} left."


def follow(journal: Path, page: Path, over: threading.Event) -> None:
    run, shown, said, last_tries = None, None, False, 5
    while True:
        last, began = over.is_set(), time.monotonic()
        try:
            if journal.exists() and (state := (journal.stat().st_size, last)) != shown and state[0]:
                if run:
                    run.catch_up()
                run = run or Run(journal)
                write_page(run, page, running="" if last or run.replay.optimizer.done else status(run))
                shown = state
        except (CompactoptError, OSError) as error:
            if last and last_tries and isinstance(error.__cause__, PermissionError):  # a browser has it open
                last_tries -= 1
                continue
            if not said and (run or last):
                print(f"warning: the live page is not up to date: {error}", file=sys.stderr)
                said = True
        if last:
            return
        over.wait(max(_PAUSE, 3 * (time.monotonic() - began)))


def main(journal: str, page: str) -> None:
    if hasattr(os, "nice"):
        os.nice(10)
    over, given = threading.Event(), private_input()

    def wait_for_the_end() -> None:
        given.read()
        over.set()

    threading.Thread(target=wait_for_the_end, daemon=True).start()
    follow(Path(journal), Path(page), over)


if __name__ == "__main__":
    main(*sys.argv[1:])
