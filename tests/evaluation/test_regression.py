"""The gate, on the quick profile's own scenarios and replicate counts."""

import copy
import dataclasses
import doctest
import json
import shutil
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from phasebench import evaluation
from phasebench.evaluation import load_run
from phasebench.evaluation.configuration.profile import load_profile
from phasebench.evaluation.regression.compare import compare, exit_code
from phasebench.evaluation.run import Run
from phasebench.evaluation.workflow.plan import Plan
from phasebench.evaluation.workflow.stages import infer, report, score, simulate
from phasebench.inference import fit
from phasebench.inference.measures.posteriors import Posteriors
from phasebench.inference.solver import window
from support import ROOT


@pytest.fixture
def run_here(tmp_path, monkeypatch):
    """Simulate, infer and score in this process, where a fault can be planted."""

    def run(scenario, method, **changes):
        monkeypatch.chdir(tmp_path)
        shutil.rmtree("work", ignore_errors=True)
        profile = load_profile("quick", [scenario], [method])
        part = Plan(
            profile.model_copy(update={"scenarios": {scenario: profile.scenarios[scenario].model_copy(update=changes)}})
        ).parts[scenario]
        for batch in part.batches:
            simulate.run(part, tmp_path / part.phases(batch))
            infer.run(part, tmp_path / part.inferred(batch))
        score.run(part, tmp_path / part.scores)
        manifest = json.loads(json.dumps({"scenarios": {scenario: report._record(part)}}))
        return Run(score.read_scores(part), pd.DataFrame(), pd.DataFrame(), manifest)

    return run


def drop_the_d_term(monkeypatch, sums=window.window_sums):
    monkeypatch.setattr(window, "window_sums", lambda *args: dataclasses.replace(found := sums(*args), D=0 * found.D))


def flip_a_sign(monkeypatch, direction=fit.direction):
    monkeypatch.setattr(fit, "direction", lambda forward, backward: direction(backward, forward))


def halve_the_intervals(monkeypatch, sd=Posteriors.sd.func):
    monkeypatch.setattr(Posteriors, "sd", property(lambda self: sd(self) / 2))


@pytest.mark.parametrize(
    ("plant", "scenario", "method", "metric"),
    [
        (drop_the_d_term, "sync_plane", "paper", "sync_brier"),
        (flip_a_sign, "poincare_direction", "auto", "direction_sign"),
        (halve_the_intervals, "stationary", "none", "all_coefficients_coverage"),
    ],
)
def test_seeded_faults_are_caught_and_their_repair_is_praised(run_here, monkeypatch, plant, scenario, method, metric):
    sound = run_here(scenario, method)
    assert {finding.verdict for finding in compare(sound, sound)} == {"same"}
    plant(monkeypatch)
    faulty = run_here(scenario, method)
    assert exit_code(findings := compare(sound, faulty)) == 1
    assert metric in {finding.metric for finding in findings if finding.verdict == "worse"}
    assert metric in {finding.metric for finding in compare(faulty, sound) if finding.verdict == "better"}


def test_an_unchanged_method_passes_on_fresh_seeds(run_here):
    pool = run_here("stationary", "paper", replicates=160, set={"sampling.duration": 150})
    other = copy.deepcopy(pool.manifest)
    for variant in other["scenarios"]["stationary"]["variants"].values():
        variant["seed_entropy"] += 1
    rng, passed = np.random.default_rng(0), []
    for count in [3, 8, 30] * 20:
        halves = np.split(rng.permutation(160)[: 2 * count], 2)
        first, second = (pool.scores[pool.scores.replicate.isin(half)] for half in halves)
        findings = compare(
            dataclasses.replace(pool, scores=first), dataclasses.replace(pool, scores=second, manifest=other)
        )
        passed.append(exit_code(findings) == 0)
    assert np.mean(passed) >= 0.95


@pytest.fixture
def edited(tmp_path, command):
    """Compare a part of the committed baseline with an edited copy."""

    def run(scores=lambda table: table, manifest=lambda content: None, *arguments):
        content = json.loads((ROOT / "results/baseline/manifest.json").read_text())
        manifest(content["scenarios"])
        (tmp_path / "manifest.json").write_text(json.dumps(content))
        scores(pd.read_csv(ROOT / "results/baseline/scores.csv")).to_csv(tmp_path / "scores.csv", index=False)
        return command("compare", ROOT / "results/baseline", tmp_path, "--scenario", "stationary", *arguments)

    return run


def scaled(factor):
    return lambda table: table.assign(value=table.value.where(table.metric != "noise_rmse", factor * table.value))


def test_a_loss_must_be_large_enough_to_matter(edited, tmp_path):
    assert edited(scaled(1.03))[0] == 0
    code, said = edited(scaled(2), lambda content: None, "--junit", tmp_path / "a.xml", "--markdown", tmp_path / "a.md")
    assert (code, "noise_rmse" in said, "+100%" in said) == (1, True, True)
    suite = ElementTree.parse(tmp_path / "a.xml").getroot()
    assert int(suite.get("failures")) == len(suite.findall("testcase/failure")) == said.count("WORSE")
    assert "| worse | stationary / weak / none / noise\\_rmse |" in (tmp_path / "a.md").read_text()
    assert edited(scaled(2), lambda content: None, "--tolerance", "noise_rmse=1")[0] == 0


@pytest.mark.parametrize(
    ("scores", "manifest", "code", "message"),
    [
        (lambda t: t, lambda m: m.pop("stationary"), 1, "the scenario is missing"),
        (lambda t: t[t.method != "full"], lambda m: None, 1, "the method is missing"),
        (lambda t: t[t.metric != "noise_bias"], lambda m: None, 1, "missing or NaN"),
        (lambda t: t.assign(value=t.value.where(t.replicate != 1)), lambda m: None, 1, "missing or NaN"),
        (
            lambda t: t,
            lambda m: m["stationary"]["failures"].append("none on variant weak, replicate 0: boom"),
            1,
            "boom",
        ),
        (lambda t: t, lambda m: m["stationary"]["variants"]["weak"]["sampling"].update(fs=7), 2, "sampling.fs changed"),
        (lambda t: t.drop(columns="value"), lambda m: None, 2, "damaged"),
        (lambda t: t[t.replicate < 4], lambda m: None, 0, "No regression"),
    ],
)
def test_failures_and_other_settings(edited, scores, manifest, code, message):
    found, said = edited(scores, manifest)
    assert (found, message in said) == (code, True), said


def test_the_loader(monkeypatch, tmp_path):
    monkeypatch.chdir(ROOT)
    result = doctest.testmod(evaluation.run)
    assert result.attempted and not result.failed
    with pytest.raises(ValueError, match="no finished run"):
        load_run(tmp_path)
