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
