import json
import runpy
import subprocess
import sys

import pytest
from compactopt import __version__
from compactopt.search import selftest
from compactopt_host import CompactoptError
from compactopt_host.board.build import Build, build_package, device_files
from compactopt_host.board.bundle import UNPACK, write_bundle
from compactopt_host.board.flash import check_known_answers
from compactopt_host.board.profiles import profiles
from support import ROOT, micropython, needs_unix

from tools.make_package_json import package_json

ARCHITECTURES = {"armv6m": 4, "armv7emsp": 7, "xtensawin": 10, "rv32imc": 11}


@pytest.mark.parametrize("architecture", ARCHITECTURES)
def test_every_file_compiles(architecture, tmp_path):
    package = build_package(Build(True, architecture), tmp_path)
    assert len(list(package.rglob("*.mpy"))) == len(device_files()) and not list(package.rglob("*.py"))
    assert (package / "kernels" / "gaussian.mpy").read_bytes()[2] >> 2 == ARCHITECTURES[architecture]


def test_the_profiles_cover_those_architectures():
    assert len(profiles()) == 6 and {profile.architecture for profile in profiles().values()} == set(
        ARCHITECTURES
    )


@pytest.mark.parametrize(
    ("mpy", "emitter", "build"),
    [
        (4870, True, Build(True, "armv6m")),
        (4870, False, Build(True, None, False)),
        (4358, True, Build(True, None)),  # 1.20: bytecode loads, native code does not
        (5 | 4 << 10, True, Build()),
        (0, False, Build(viper=False)),
    ],
)
def test_the_build_suits_the_firmware(mpy, emitter, build):
    assert Build.for_firmware(mpy, emitter) == build


@needs_unix
@pytest.mark.parametrize(
    ("build", "deflated"), [(Build(True, None), True), (Build(True, None, False), False)]
)
def test_a_bundle_replaces_the_old_package_and_passes_the_known_answer_test(build, deflated, tmp_path):
    lib = tmp_path / "lib"
    (lib / "compactopt" / "gone").mkdir(parents=True)
    (lib / "compactopt" / "optimizer.py").write_text("raise SystemExit('stale')")
    (lib / "mine.py").write_text("")
    write_bundle(build_package(build, tmp_path / "new"), deflated).rename(lib / "compactopt.bundle")
    code = f"lib='lib';deflated={deflated}\n{UNPACK}\n"
    code += "from compactopt.search.selftest import checksums;print(checksums())"
    assert json.loads(micropython(code, lib)) == selftest.checksums()
    assert sorted(path.name for path in lib.iterdir()) == ["compactopt", "mine.py"]


def test_a_wrong_answer_is_caught():
    with pytest.raises(CompactoptError, match="known-answer test failed for ces-comma"):
        check_known_answers([*selftest.checksums()[:-1], 0])


def test_package_json_lists_the_files():
    listed = json.loads((ROOT / "package.json").read_text())
    assert listed == package_json(), "run: python -m tools.make_package_json"
    assert listed["version"] == __version__
    assert {ROOT / source for _, source in listed["urls"]} == set((ROOT / "device").rglob("*.py"))


def test_the_manifest_names_the_package():
    frozen = []
    names = {
        "include": str,
        "package": lambda name, base_path: frozen.append(ROOT / "boards" / base_path / name),
    }
    runpy.run_path(ROOT / "boards" / "manifest.py", names)
    assert (frozen[0] / "optimizer.py").is_file()


def test_help_imports_nothing_heavy():
    code = "import sys, compactopt_host.cli; print({'numpy', 'serial', 'jinja2'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
