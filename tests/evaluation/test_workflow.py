"""The whole workflow, run as a user runs it."""

import doctest
import inspect
import json
import os
import re
import shutil
import signal
import subprocess
import time

import numpy as np
import pandas as pd
import pytest
import yaml
from snakemake.cli import get_profile_dir

from phasebench.evaluation import RunFailed, benchmark, run_benchmark
from phasebench.evaluation.studies.step_halving import shifts
from support import BIN, ROOT, phasebench, phases

SHORT = {"sampling.duration": 100, "figures": [{"kind": "tracks", "quantities": ["strength"], "variants": ["weak"]}]}
PROFILE = {"replicates": 4, "methods": {"none": None, "paper": None}, "scenarios": {"stationary": {"set": SHORT}}}


def write_profile(path, **changes):
    path.write_text(yaml.safe_dump(PROFILE | changes, sort_keys=False))
    return path


def run(out, *arguments, **changes):
    result = phasebench(
        "run", "--profile", write_profile(out.with_suffix(".yaml"), **changes), "--out", out, *arguments
    )
    assert result.returncode == 0, result.stderr
    return result


def stamps(out):
    return {path.relative_to(out).as_posix(): path.stat().st_mtime_ns for path in out.glob("work/**/*.npz")}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    out = tmp_path_factory.mktemp("runs") / "my {run} $(of) it's"
    assert "report.html" in run(out).stdout
    return out


@pytest.fixture
def again(first, tmp_path):
    return shutil.copytree(first, tmp_path / "again")


def test_results(first):
    scores, summary = pd.read_csv(first / "scores.csv"), pd.read_csv(first / "summary.csv")
    assert list(scores.columns) == ["scenario", "variant", "method", "replicate", "metric", "value"]
    assert set(scores.replicate) == {0, 1, 2, 3}
    assert ((summary.low <= summary.value) & (summary.value <= summary.high)).all()
    error = summary.query("variant == 'weak' and metric == 'frequency_rmse'").value
    np.testing.assert_allclose(error, np.sqrt(0.01 / 50) / (2 * np.pi), rtol=0.4)

    manifest = json.loads((first / "manifest.json").read_text())
    assert manifest["format_version"] == 1
    assert manifest["scenarios"]["stationary"]["variants"]["weak"]["methods"]["paper"]["pw"] == 0.2
    page = (first / "report.html").read_text()
    assert {link[:10] for link in re.findall(r'(?:src|href)="([^#"][^"]*)', page)} == {"data:image", "data:,"}
    assert str(ROOT) not in page + json.dumps(manifest)


@pytest.mark.slow
def test_a_second_run_does_nothing(again):
    before = stamps(again)
    assert "up to date" in run(again).stderr
    assert stamps(again) == before


@pytest.mark.slow
def test_a_changed_method_reruns_alone_and_changing_back_restores_the_scores(first, again):
    before = stamps(again)
    run(again, methods={"none": None, "paper": {"pw": 0.5}})
    redone = [path for path, stamp in stamps(again).items() if before.get(path) != stamp]
    assert sorted(path.split("/")[3].split("-")[0] for path in redone) == ["paper", "scores"]
    assert len(stamps(again)) == len(before)
    assert (again / "scores.csv").read_text() != (first / "scores.csv").read_text()
    shutil.rmtree(again / ".snakemake")  # Being current must not rest on Snakemake's records.
    run(again)
    assert (again / "scores.csv").read_text() == (first / "scores.csv").read_text()


@pytest.mark.slow
def test_a_failed_run_leaves_no_old_scores_standing(first, again, tmp_path):
    wild = {"propagation": {"set": {"system.frequency_hz": [900, 1]}}}
    result = phasebench("run", "--profile", write_profile(tmp_path / "p.yaml", scenarios=wild), "--out", again)
    assert result.returncode == 1
    assert "diverged" in result.stderr and "Traceback" not in result.stderr
    assert not (again / "scores.csv").exists() and not (again / "report.html").exists()
    assert (again / "previous/scores.csv").read_text() == (first / "scores.csv").read_text()


@pytest.mark.slow
def test_a_killed_run_resumes_to_the_same_scores_with_other_cores_and_batches(first, tmp_path):
    out, changes = tmp_path / "out", {"batch": 3, "store_gb": 0}
    arguments = ["run", "--profile", write_profile(tmp_path / "p.yaml", **changes), "--out", out]
    with subprocess.Popen(
        [BIN / "phasebench", *arguments], start_new_session=True, stderr=subprocess.DEVNULL
    ) as process:
        while not list(out.glob("work/**/estimates-*.npz")) and process.poll() is None:
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGSTOP)
        second = phasebench(*arguments)
        os.killpg(process.pid, signal.SIGKILL)
    assert (second.returncode, "another run" in second.stderr) == (2, True)
    assert not (out / "scores.csv").exists()
    kept = min((stamp, path) for path, stamp in stamps(out).items() if "truth" in path)
    run(out, "--cores", 1, **changes)
    assert stamps(out)[kept[1]] == kept[0]
    assert (out / "scores.csv").read_text() == (first / "scores.csv").read_text()


@pytest.mark.slow
def test_plain_snakemake_with_sdeint_gives_the_same_scores(first, tmp_path):
    profile = write_profile(tmp_path / "p.yaml", integrator="sdeint", replicates=1)
    command = [BIN / "snakemake", "-s", ROOT / "Snakefile", "--cores", "2", "--config", f"profile={profile}"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    expected = pd.read_csv(first / "scores.csv").query("replicate == 0").reset_index(drop=True)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "results/p/scores.csv"), expected, atol=1e-8)


@pytest.mark.slow
def test_halving_the_step_does_not_move_the_scores(first, tmp_path):
    run(tmp_path / "finer", refine=2)
    found = shifts(first, tmp_path / "finer").loc["stationary"]
    assert 0 < found["median_error_change"] < 0.002
    assert found["largest_shift"] < 0.5


@pytest.mark.slow
def test_a_dry_run_leaves_the_results(first, again):
    result = run(again, "--", "--dry-run", seed=5)
    assert "simulate" in result.stdout + result.stderr
    assert (again / "scores.csv").read_text() == (first / "scores.csv").read_text()


@pytest.mark.slow
def test_a_profiles_recordings_go_into_one_table(tmp_path):
    for seed, name in enumerate(["a b.csv", "second.csv"]):
        pd.DataFrame(phases(100, seed), columns=["x", "y, z"]).to_csv(tmp_path / name, index=False)
    options = {"fs": 50, "window": 50, "surrogates": 0, "channels": ["y, z", "x"]}
    listed = {
        "one": {"file": "a b.csv", **options},
        "two": {"file": "second.csv", **options},
        "bad": {"file": "second.csv"},
    }
    (tmp_path / "p.yaml").write_text(yaml.safe_dump({"recordings": listed}))
    result = phasebench("run", "--profile", tmp_path / "p.yaml", "--out", tmp_path / "out")
    assert result.returncode == 1
    assert "Recording bad was not analysed" in result.stderr and "--fs" in result.stderr
    table = pd.read_csv(tmp_path / "out/recordings.csv")
    rates = table.query("quantity == 'natural_hz'").groupby(["recording", "a"]).value.mean()
    np.testing.assert_allclose(rates, [1.1, 2.77] * 2, atol=0.02)
    assert (tmp_path / "out/recordings/two/report.html").exists()
    assert str(tmp_path) not in (tmp_path / "out/manifest.json").read_text()


@pytest.mark.slow
def test_python_runs_what_the_command_runs(first, again, tmp_path):
    stored = pd.read_csv(first / "scores.csv")
    pd.testing.assert_frame_equal(run_benchmark(PROFILE, again, progress=False).scores, stored, check_dtype=False)
    with pytest.raises(RunFailed, match="diverged"):
        run_benchmark({"scenarios": {"propagation": {"set": {"system.frequency_hz": [900, 1]}}}}, tmp_path / "wild")
    with pytest.raises(ValueError, match="Did you mean 'stationary'"):
        run_benchmark("quick", tmp_path / "never", scenarios="stationery")
    assert not (tmp_path / "never").exists()


@pytest.mark.slow
def test_the_examples_of_the_python_interface(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = doctest.testmod(benchmark)
    assert result.attempted and not result.failed


@pytest.mark.slow
def test_snakemake_knows_the_estimates_as_outputs(again):
    listed = run(again, "--", "--summary").stdout
    estimates = [path.relative_to(again).as_posix() for path in again.glob("work/**/estimates-*")]
    assert len(estimates) == 2 and all(path in listed for path in estimates)


@pytest.mark.parametrize("file", ["config.yaml", "profile.yaml", "config.v8+.yaml"])
@pytest.mark.slow
def test_cluster_takes_any_profile_of_snakemake(again, tmp_path, file):
    if file == "profile.yaml" and "profile|config" not in inspect.getsource(get_profile_dir):
        pytest.skip("this version of Snakemake does not read a profile.yaml itself")
    (tmp_path / "cluster").mkdir()
    refused = phasebench("run", "--cluster", tmp_path / "cluster", "--out", again)
    assert (refused.returncode, "Snakemake profile" in refused.stderr) == (2, True)
    (tmp_path / "cluster" / file).write_text("cores: 1\nforceall: true\ndry-run: true\n")
    run(again, "--cluster", tmp_path / "cluster")
    assert "This was a dry-run" in (again / "work/snakemake.log").read_text()
