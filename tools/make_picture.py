"""Writes docs/report.png: the top of the demo's report, as Chromium shows it."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from compactopt_host import demo, run_tuning, write_report
from playwright.sync_api import Browser, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
TARGET = Path(__file__).parent.parent / "docs" / "report.png"


@contextmanager
def browser() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, browser() as chromium:
        journal, page = Path(folder, "motor.jsonl"), Path(folder, "motor.html")
        run_tuning(Path(demo.__file__).with_name("tuning.toml"), journal, None)
        write_report(journal, page)
        tab = chromium.new_page(viewport={"width": 1080, "height": 2000})
        tab.goto(page.as_uri())
        box = tab.get_by_text("Cost against each measurement").bounding_box()
        assert box
        tab.screenshot(path=TARGET, clip={"x": 0, "y": 0, "width": 1080, "height": box["y"] - 8})


if __name__ == "__main__":
    main()
