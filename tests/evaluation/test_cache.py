"""A cached score does not outlive its cause."""

import sys

import pytest

from phasebench.evaluation import run_benchmark
from support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore:.*failed. The first")

SMALL = {"variants": ["weak"], "set": {"sampling.duration": 50, "scoring.metrics": ["frequency"], "figures": []}}
ANSWER = "{'frequency': {'oscillator': [1, 2], 'natural_hz': [1.1 + error, 2.77 + error]}}"
WRITE = r"open(sys.argv[1] + '/frequency.csv', 'w').write(f'oscillator,natural_hz\n1,{1.1 + error}\n2,{2.77 + error}')"
SHELL = r"""e=$(cat data.txt); printf "oscillator,natural_hz\n1,1.${e}\n2,2.77\n" > "$1/frequency.csv" """


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a profile in a folder with a library beside it. Returns each method's error, and what was printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    (tmp_path / "site/library").mkdir(parents=True)

    def go(methods, scenarios=None):
        profile = {"replicates": 1, "methods": methods, "scenarios": scenarios or {"stationary": SMALL}}
        errors = run_benchmark(profile, "out").summary.query("metric == 'frequency_rmse'").set_index("method").value
        return errors.round(6).to_dict(), capsys.readouterr().err

    return go


@pytest.mark.slow
def test_a_library_that_is_missing_then_installed_then_upgraded(run, tmp_path):
    (tmp_path / "mine.py").write_text(f"def run(phases, fs):\n    from library.inner import error\n    return {ANSWER}")
    (tmp_path / "script.py").write_text(f"import sys\nfrom library.inner import error\n{WRITE}")
    methods = {"mine": {"file": "mine.py"}, "script": {"command": [sys.executable, "script.py", "{output}"]}}
    assert run(methods)[0] == {}
    (tmp_path / "site/library/inner.py").write_text("error = 0.1")
    errors, said = run(methods)
    assert errors == {"mine": 0.1, "script": 0.1} and "it failed last time" in said
    assert run(methods)[1].strip() == "Everything is up to date."
    (tmp_path / "site/library/inner.py").write_text("error = 0.2")
    errors, said = run(methods)
    assert errors == {"mine": 0.2, "script": 0.2} and "inner.py has changed" in said


@pytest.mark.slow
def test_an_optional_import_and_a_file_of_data_rerun_only_the_method_that_uses_them(run, tmp_path):
    (tmp_path / "optional.py").write_text(
        "try:\n    from faster import error\nexcept ImportError:\n    error = 0.1\n"
        f"def run(phases, fs): return {ANSWER}"
    )
    (tmp_path / "reads.py").write_text(
        f"error = float(open({str(tmp_path / 'data.txt')!r}).read())\ndef run(phases, fs): return {ANSWER}"
    )
    methods = {name: {"file": f"{name}.py"} for name in ("optional", "reads")}
    (tmp_path / "data.txt").write_text("0.3")
    assert run(methods)[0] == {"optional": 0.1, "reads": 0.3}
    (tmp_path / "site/faster.py").write_text("error = 0.2")
    errors, said = run(methods)
    assert errors == {"optional": 0.2, "reads": 0.3} and "Method reads" not in said
    (tmp_path / "data.txt").write_text("0.4")
    assert run(methods)[0] == {"optional": 0.2, "reads": 0.4}


@pytest.mark.slow
def test_a_program_that_cannot_be_watched_is_cached_only_on_what_it_declares(run, tmp_path):
    (tmp_path / "mine.sh").write_text(SHELL)
    command = ["sh", "mine.sh", "{output}"]
    methods = {"unknown": {"command": command}, "declared": {"command": command, "depends": ["data.txt"]}}
    (tmp_path / "data.txt").write_text("1")
    assert run(methods)[0] == {"unknown": 0, "declared": 0}
    said = run(methods)[1]
    assert "Method unknown runs again" in said and "under depends" in said and "Method declared" not in said
    (tmp_path / "data.txt").write_text("3")
    assert run(methods)[0] == pytest.approx(dict.fromkeys(methods, 0.2 / 2**0.5), abs=1e-6)


@pytest.mark.slow
def test_a_users_system_is_simulated_again_when_what_it_imports_changes(run, tmp_path):
    text = (ROOT / "config/examples/hopf.py").read_text().replace('"1:const": p["driver"]', '"1:const": claimed')
    (tmp_path / "hopf.py").write_text(f"from cache_test_helper import claimed\n{text}")
    (tmp_path / "cache_test_helper.py").write_text("claimed = 4")
    scenarios = {"hopf": SMALL | {"file": "hopf.py"}}
    assert run(["none"], scenarios)[0]["none"] < 0.02
    assert "up to date" in run(["none"], scenarios)[1]
    (tmp_path / "cache_test_helper.py").write_text("claimed = 40")
    assert run(["none"], scenarios)[0]["none"] == pytest.approx(36 / 6.283 / 2**0.5, rel=0.01)
    (tmp_path / "hopf.py").write_text(text.replace("claimed", "4"))  # An edit between two calls from one process.
    assert run(["none"], scenarios)[0]["none"] < 0.02
