"""The shape of the device package, and the names that release 0.1.0 offered."""

import ast
import importlib
import re
import subprocess
import sys
from pathlib import Path

import pytest
from compactopt import Optimizer, algorithms, moved
from compactopt.kernels import layout
from compactopt_host.board.build import PACKAGE, device_files
from support import micropython, needs_unix

SOURCES = {name: (PACKAGE / name).read_text("utf-8") for name in device_files()}


def test_each_copy_of_a_core_constant_is_the_layouts():
    copies = [
        (name, int(value, 0))
        for source in SOURCES.values()
        for name, value in re.findall(r"^_(\w+) = const\((\w+)\)", source, re.MULTILINE)
        if hasattr(layout, name)
    ]
    assert len(copies) > 30 and all(getattr(layout, name) == value for name, value in copies)


def test_only_kernels_index_the_core_and_only_by_the_layouts_names():
    for path, source in SOURCES.items():
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Subscript) and ast.unparse(node.value).endswith("core"):
                assert path.parts[0] == "kernels" and not isinstance(node.slice, ast.Constant), path
                assert all(hasattr(layout, n) for n in re.findall(r"\b_([A-Z_]+)", ast.unparse(node.slice)))


@pytest.mark.parametrize("old", moved.HOMES)
def test_a_released_module_path_still_imports(old):
    module, home = (importlib.import_module(f"compactopt.{name}") for name in (old, moved.HOMES[old]))
    assert module is home or module.Climb is home.Climb


def test_released_names_work_in_a_fresh_interpreter():
    code = """
from compactopt.algorithms.recheck import Recheck
from compactopt.algorithms.compact import Compact, rules
from compactopt.confirmation import Repeats
from compactopt.loop import minimize
from compactopt.search import Search
from compactopt.settings import check, scales
from compactopt.arguments import space_for
from compactopt.rig import run_uninterrupted
from compactopt.space import Space
from compactopt import selftest, exact_json
print(Repeats([1, 3]).mean, Search(2, "random").size, Space([(0, 1)]).size, scales([(0, 0)]))"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "2.0 2 1 (0.0, 0.0)"


def test_an_unknown_revision_is_refused():
    with pytest.raises(ValueError, match="no revision 9 of rcga; the newest is 1"):
        Optimizer([(0, 1)], "rcga", revision=9)
    assert Optimizer([(0, 1)], "rcga").search.revision == algorithms.load("rcga").REVISION


@needs_unix
def test_a_board_loads_only_the_revision_that_is_asked_for(tmp_path):
    from compactopt_host.board.build import Build, build_package

    folder = build_package(Build(), tmp_path / "lib") / "algorithms"
    source = (folder / "random.py").read_text()
    Path(folder, "random_r1.py").write_text(source)
    Path(folder, "random.py").write_text(source.replace("REVISION = 1", "REVISION = 2"))
    code = """
        import sys, compactopt
        search = compactopt.Optimizer([(0, 1)], "random", revision=%s).search
        print(search.revision, [name for name in sys.modules if "random" in name])
    """
    assert micropython(code % 1, tmp_path / "lib").strip() == "1 ['compactopt.algorithms.random_r1']"
    assert micropython(code % None, tmp_path / "lib").strip() == "2 ['compactopt.algorithms.random']"
