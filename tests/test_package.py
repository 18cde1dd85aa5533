"""The package as it is installed, and the rules of its layout."""

import ast
import json
import os
import shutil
import subprocess
import sys
import zipfile
from collections import Counter
from graphlib import TopologicalSorter
from importlib.metadata import version

import pandas as pd
import pytest

import phasebench
from support import BIN, ROOT, bedside_record

FOLDERS = ("common", "simulators", "inference", "analysis", "evaluation", "cli", "config")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for name in FOLDERS:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "Snakefile", "__init__.py", "py.typed"):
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


@pytest.mark.slow
def test_the_wheel_runs_in_an_empty_folder(wheel, tmp_path):
    program = "import phasebench.cli.main as cli; print(cli.__file__); cli.main()"
    said = unpacked(wheel, tmp_path)("-c", program, "run", "--scenario", "stationary", "--method", "none")
    assert said.startswith(str(tmp_path / "site"))
    assert "<img" in (tmp_path / "empty/results/quick/report.html").read_text()


def unpacked(wheel, tmp_path):
    """A way to run Python in an empty folder, with the wheel as the installed package."""
    zipfile.ZipFile(wheel[0]).extractall(tmp_path / "site")
    (tmp_path / "empty").mkdir()
    for folder in ("inference", "simulators"):  # With its compiled code, which another test makes from nothing.
        for source in (ROOT / folder).rglob("*.py"):
            shutil.copystat(source, own := tmp_path / "site/phasebench" / source.relative_to(ROOT))
            for compiled in source.parent.glob(f"__pycache__/{source.stem}.*.nb[ic]"):
                (own.parent / "__pycache__").mkdir(exist_ok=True)
                shutil.copy(compiled, own.parent / "__pycache__")

    def python(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
        command = [sys.executable, *map(str, arguments)]
        result = subprocess.run(command, cwd=tmp_path / "empty", env=environment, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        return result.stdout

    return python


@pytest.mark.slow
def test_the_wheel_gives_python_the_commands_table(wheel, tmp_path):
    python, (file, _) = unpacked(wheel, tmp_path), bedside_record(tmp_path)
    program = f"""
import phasebench.analysis as analysis
analysis.analyze({str(file)!r}).fit.coupling().to_csv("python.csv", index=False)
print(analysis.__file__)
"""
    assert python("-c", program).startswith(str(tmp_path / "site"))
    python("-m", "phasebench.cli.main", "analyze", file, "--out", "o")
    tables = [pd.read_csv(tmp_path / "empty" / name) for name in ("python.csv", "o/coupling.csv")]
    assert len(tables[0]) == 12
    pd.testing.assert_frame_equal(*tables)


NEW_KINDS = {
    "inference/track/rules/doubled.py": """'Doubles each variance.'
def diffusion(posterior, settings):
    return posterior.covariance
""",
    "evaluation/methods/guess.py": """'Says the same whatever the data.'
import pandas as pd
OPTIONS = {"floor": 0.25}
def run(phases, fs, settings, tables):
    return {"coupling": pd.DataFrame([{"time": 1, "source": "1", "target": "2", "noise_floor": settings["floor"]}])}
""",
    "evaluation/scoring/families/floor.py": """
from ...quantities.estimates import Source
from ...quantities.keys import link_key
from ..metric import Family, Metric
def score(estimates, truth, focus):
    return {"mean": estimates["floor"].value.mean(axis=(1, 2))}
source = Source("coupling", ("source", "target"), link_key, "noise_floor")
metrics = {"mean": Metric("Noise floor", "rad/s", "rms", 0.0, "Lowest floor")}
FAMILIES = {"floor": Family(("floor",), metrics, score, {"floor": source})}
""",
}


@pytest.mark.slow
def test_a_new_rule_method_and_metric_are_one_file_each(wheel, tmp_path):
    python = unpacked(wheel, tmp_path)
    for name, text in NEW_KINDS.items():
        (tmp_path / "site/phasebench" / name).write_text(text)
    said = python("-m", "phasebench.cli.main", "list") + python("-m", "phasebench.cli.main", "analyze", "--help")
    assert "Doubles each variance." in said and "Says the same" in said and "doubled," in said
    changes = {"sampling.duration": 500, "scoring.metrics": ["floor"], "headline": ["floor_mean"], "figures": []}
    methods = {"none": None, "doubled": None, "guess": None, "other": {"kind": "guess", "options": {"floor": 0.5}}}
    profile = {"replicates": 1, "methods": methods, "scenarios": {"stationary": {"variants": ["weak"], "set": changes}}}
    python("-c", f"from phasebench.evaluation import run_benchmark; run_benchmark({profile}, 'o')")
    floors = pd.read_csv(tmp_path / "empty/o/summary.csv").query("metric == 'floor_mean'").set_index("method").value
    assert (floors["guess"], floors["other"]) == (0.25, 0.5)
    assert 0.7 < floors["doubled"] / floors["none"] < 0.8  # Its variance tends to half of a single window's.
    assert "Lowest floor" in (tmp_path / "empty/o/report.html").read_text()


def test_the_version_is_readable():
    assert phasebench.__version__ == version("phasebench")


@pytest.mark.skipif(BIN != ROOT / ".venv/bin", reason="it checks the environment that make creates")
def test_a_type_checker_finds_the_package_and_its_types_from_anywhere(tmp_path):
    (tmp_path / "mine.py").write_text("from phasebench.analysis import analyze\nreveal_type(analyze('a.csv').fit)\n")
    command = [BIN / "pyright", "--pythonpath", sys.executable, "--outputjson", "mine.py"]
    found = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True).stdout)["generalDiagnostics"]
    assert [own["message"].rpartition(" is ")[2] for own in found] == ['"Fit"']


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [
        ("common", set()),
        ("inference", {"common"}),
        ("simulators", {"common"}),
        ("analysis", {"common", "inference"}),
        ("evaluation", {"common", "simulators", "inference", "analysis"}),
    ],
)
def test_folders_import_only_downward(folder, allowed):
    for path in (ROOT / folder).rglob("*.py"):
        assert "phasebench.cli" not in path.read_text(), path
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert not (node.module or "").startswith("phasebench"), path
                if node.module and node.level == len(path.relative_to(ROOT).parts):
                    assert node.module.split(".")[0] in allowed, path


SOURCES = [path for folder in FOLDERS[:-1] for path in sorted((ROOT / folder).rglob("*.py"))]
CHAIN = ["model", "rhythm", "observe", "track", "conclude", "show", "entry", "surrogates", "indices"]
"""The files that stand loose in inference are its entries, which take a record through the folders before them."""


def imports_of(path):
    """The project's modules that it imports, inside functions and for the type checker too."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            source = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for name in node.names:
                options = source / f"{name.name}.py", source.with_suffix(".py"), source / "__init__.py"
                yield next(option for option in options if option.exists())


def test_no_import_goes_against_the_chain_of_the_inference():
    def step(path):
        first, *rest = path.relative_to(ROOT / "inference").parts
        return CHAIN.index(first if rest else "entry")

    inside = [path for path in SOURCES if path.is_relative_to(ROOT / "inference")]
    pairs = [(path, other) for path in inside for other in imports_of(path) if other in inside]
    assert len(pairs) > 300
    assert [(a, b) for a, b in pairs if step(b) > step(a) and a != ROOT / "inference/__init__.py"] == []


def test_no_imports_go_round_in_a_circle():
    TopologicalSorter({path: set(imports_of(path)) - {path} for path in SOURCES}).prepare()


def test_no_two_classes_share_a_name():
    nodes = (node for path in SOURCES for node in ast.walk(ast.parse(path.read_text())))
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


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
    return subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


@pytest.mark.slow
def test_compiled_code_is_cached_from_a_read_only_install_by_jobs_that_start_together(wheel, tmp_path):
    zipfile.ZipFile(wheel[0]).extractall(tmp_path / "site")
    for source in (tmp_path / "site").rglob("*.py"):
        (source.parent / "__pycache__").touch()  # A file in the folder's place stops even root.
    for hits in "01":
        jobs = [start(tmp_path, contiguous, tmp_path / "cache") for contiguous in (True, False)]
        printed, said = zip(*(job.communicate() for job in jobs), strict=True)
        assert [own.split() for own in printed] == [["1.0", hits]] * 2
        assert [own.count("is compiling") for own in said] == [hits == "0"] * 2
    (tmp_path / "nowhere").touch()
    assert start(tmp_path, True, tmp_path / "nowhere").communicate()[0].split() == ["1.0", "0"]


def test_help_loads_no_heavy_library():
    program = "import sys, phasebench.cli.main; print({'numpy', 'pandas', 'numba', 'snakemake'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-P", "-c", program], text=True).strip() == "set()"
