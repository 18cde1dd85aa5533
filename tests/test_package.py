"""The package as it is installed, and the rules of its layout."""

import ast
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from support import ROOT

FOLDERS = ("simulators", "inference", "evaluation", "cli", "config")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for name in FOLDERS:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "Snakefile"):
        shutil.copy(ROOT / name, source)
    expected = {path.relative_to(source).as_posix() for path in source.rglob("*") if path.is_file()}
    subprocess.run(
        [sys.executable, "-P", "-m", "build", "--wheel", "--no-isolation"], cwd=source, check=True, capture_output=True
    )
    return next(source.glob("dist/*.whl")), expected - {"pyproject.toml", "README.md"}


def test_the_wheel_holds_every_source_file_under_one_name(wheel):
    path, expected = wheel
    names = {name for name in zipfile.ZipFile(path).namelist() if ".dist-info/" not in name}
    assert names == {f"phasebench/{name}" for name in expected}


def test_the_wheel_runs_in_an_empty_folder(wheel, tmp_path):
    zipfile.ZipFile(wheel[0]).extractall(tmp_path / "site")
    (tmp_path / "empty").mkdir()
    program = "import phasebench.cli.main as cli; print(cli.__file__); cli.main()"
    command = [sys.executable, "-c", program, "run", "--scenario", "stationary", "--method", "none"]
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    result = subprocess.run(command, cwd=tmp_path / "empty", env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert result.stdout.startswith(str(tmp_path / "site"))
    assert "<img" in (tmp_path / "empty/results/quick/report.html").read_text()


@pytest.mark.parametrize(
    ("folder", "allowed"), [("simulators", set()), ("inference", set()), ("evaluation", {"simulators", "inference"})]
)
def test_folders_import_only_downward(folder, allowed):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert not (node.module or "").startswith("phasebench"), path
                if node.level == len(path.relative_to(ROOT).parts):
                    assert node.module.split(".")[0] in allowed, path


WORK = """
import numpy as np
from phasebench.inference.indices.coherence import coherence
from phasebench.simulators.simulation import *
from phasebench.simulators.systems.phase import PhaseOscillators
phases = simulate(PhaseOscillators(omega=[1, 1], noise=0), Sampling(duration=1), np.random.SeedSequence(0)).phases
a, b = phases.T.copy() if {contiguous} else phases.T
print(round(coherence(a, b, 1, 1), 6), sum(coherence.stats.cache_hits.values()))
"""


def start(tmp_path, contiguous, cache):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment |= {"PYTHONPATH": str(tmp_path / "site"), "XDG_CACHE_HOME": str(cache), "HOME": str(cache)}
    command = [sys.executable, "-P", "-c", WORK.format(contiguous=contiguous)]
    return subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True)


def test_compiled_code_is_cached_from_a_read_only_install_by_jobs_that_start_together(wheel, tmp_path):
    zipfile.ZipFile(wheel[0]).extractall(tmp_path / "site")
    for source in (tmp_path / "site").rglob("*.py"):
        (source.parent / "__pycache__").touch()  # A file in the folder's place stops even root.
    for hits in "01":
        jobs = [start(tmp_path, contiguous, tmp_path / "cache") for contiguous in (True, False)]
        assert [job.communicate()[0].split() for job in jobs] == [["1.0", hits]] * 2
    (tmp_path / "nowhere").touch()
    assert start(tmp_path, True, tmp_path / "nowhere").communicate()[0].split() == ["1.0", "0"]


def test_help_loads_no_heavy_library():
    program = "import sys, phasebench.cli.main; print({'numpy', 'pandas', 'numba', 'snakemake'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-P", "-c", program], text=True).strip() == "set()"
