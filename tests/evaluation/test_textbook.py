"""Scoring the worlds that the inference was not made for."""

import json

import numpy as np
import pandas as pd
import pytest

from phasebench.evaluation import run_benchmark
from phasebench.evaluation.configuration.scenario import load_scenario
from phasebench.evaluation.quantities.series import Series, stack
from phasebench.evaluation.report.tasks import standings
from phasebench.evaluation.scoring.catalogue import FAMILIES
from phasebench.evaluation.scoring.metric import Focus
from phasebench.evaluation.studies.ablation import WORLDS
from phasebench.evaluation.workflow.feeding import plain_angles
from phasebench.simulators.measures import true_values
from phasebench.simulators.random_schedules import Flicker, Shots
from phasebench.simulators.scenarios import scenario_names
from support import ROOT, phasebench


def series(values):
    return Series(tuple(values), np.reshape(list(values.values()), (1, 1, -1, 1)))


@pytest.mark.parametrize(("rate", "bias"), [(1.05, 0.2), (1.6, np.nan)])
def test_the_slow_terms_are_scored_whatever_their_timing_and_the_fast_ones(rate, bias):
    truth = {
        "coefficient": series({"2:sin(p1-p2)": 0.5, "2:sin(p1+p2)": 0.5}),
        "frequency": series({"1": 1, "2": rate}),
    }
    estimate = {"coefficient": series({"2:cos(p1-p2)": 0.6, "2:sin(p1)": 3.0})}
    np.testing.assert_allclose(FAMILIES["slow"].score(estimate, truth, Focus())["bias"], [bias])


def test_a_harmonic_that_only_another_replicate_has_counts_as_zero():
    truth = {"coefficient": series({"2:sin(p1)": 0.4, "2:sin(3*p1)": 0.3})}
    replicates = [{"coefficient": series({"2:sin(p1)": 0.4})}, truth, {"coefficient": series({"2:sin(p1)": np.nan})}]
    scores = FAMILIES["function"].score(stack(replicates, np.nan), truth, Focus())
    np.testing.assert_allclose(scores["correlation"], [0.8, 1, np.nan])


def test_a_plain_angle_goes_forward_round_a_tilted_loop():
    phase = np.linspace(0, 200, 5000)
    loop = np.column_stack([3 + np.cos(phase), 50 + 10 * np.cos(phase + 0.4), np.full(5000, np.nan)])
    np.testing.assert_allclose(plain_angles(loop[:, None])[:, 0], phase, atol=0.02)


def test_held_out_scenarios_stand_beside_their_twins_and_are_in_no_ablation():
    scenarios = [load_scenario(name) for name in scenario_names()]
    held = {scenario.name for scenario in scenarios if scenario.held_out}
    assert len(held) == 2 and not held & {part.scenario for records, _ in WORLDS.values() for part in records}
    shown = [scenario for scenario in scenarios if scenario.name.startswith("limit_cycles")]
    rows = [
        (scenario.name, variant, "auto", metric, 0.5)
        for scenario in shown
        for variant in scenario.cases
        for metric in ("relative_rmse", "slow_rmse")
    ]
    scores = pd.DataFrame(rows, columns=["scenario", "variant", "method", "metric", "value"]).assign(replicate=0)
    tasks = standings(scores, shown)
    seen, unseen = ([task.title for task in tasks if task.scenario.held_out == held] for held in (False, True))
    assert seen == unseen and len(seen) == 4


def test_a_varied_network_has_the_links_of_the_plain_one_with_their_own_forms_and_lags():
    cases = load_scenario("network_random").cases
    varied, plain = (
        true_values(cases[name].system.draw(np.random.default_rng(1)), np.zeros(1)) for name in ("varied N=30", "N=30")
    )
    np.testing.assert_allclose(*([*truth["strength"].values()] for truth in (varied, plain)))
    terms = pd.Series({key: values[0] for key, values in varied["coefficient"].items() if key[1] != "const"})
    names = terms.index.get_level_values(1).str.replace(r"p\d+", "p", regex=True)
    assert set(names.str[4:-1]) == {"p", "p-p", "p+p", "2*p-2*p"}
    turns = terms[names == "cos(p)"].to_numpy() + 1j * terms[names == "sin(p)"].to_numpy()
    assert abs(np.mean(turns / np.abs(turns))) < 0.5


@pytest.mark.slow
def test_the_held_out_courses_have_their_moments():
    times = np.arange(0, 40_000, 10.0)
    shots, flicker = (
        Shots(base=1, height=0.5, memory=5, interval=10, seed=1),
        Flicker(mean=1, sd=0.3, memory=300, seed=1),
    )
    # By Campbell's theorem.
    assert (shots.at(times).mean(), shots.at(times).var()) == pytest.approx((1.25, 0.125), rel=0.12)
    assert (flicker.at(times).mean(), flicker.at(times).std()) == pytest.approx((1, 0.3), rel=0.1)
    np.testing.assert_allclose(shots.at(times[777:900]), shots.at(times)[777:900])


STATES = """
def run(states, fs):
    return {"coupling": [{"source": 1, "target": 2, "strength": 0.15 * (states.shape[1:] == (2, 2))}]}
"""


@pytest.mark.slow
def test_a_run_reports_a_doubtful_truth_and_gives_a_method_the_states(tmp_path):
    (tmp_path / "mine.py").write_text(STATES)
    changes = {"sampling.duration": 200, "grid.rates.close": {"system.couplings.0.strength": 2.0}}
    entry = {"variants": ["van der Pol,far,states", "van der Pol,close,phases"], "set": changes}
    methods = {"mine": {"file": str(tmp_path / "mine.py"), "takes": "states"}, "differences": None}
    with pytest.warns(UserWarning, match="van der Pol,close,phases: The simulated phases depart"):
        run = run_benchmark({"replicates": 1, "methods": methods, "scenarios": {"limit_cycles": entry}}, tmp_path / "o")
    errors = run.summary.query("metric == 'relative_rmse' and method == 'mine'")
    assert (
        errors.value.tolist() == pytest.approx([0], abs=0.01) and "give the scenario observe: states" in run.failures[1]
    )
    assert "function_correlation" in set(run.summary.query("method == 'differences'").metric)
    assert "is in doubt" in (tmp_path / "o/report.html").read_text()


@pytest.mark.slow
def test_chaos_gets_the_scores_that_need_only_links(tmp_path):
    text = (ROOT / "tests/simulators/test_user_oscillators.py").read_text().split('ROSSLER = """')[1].split('"""')[0]
    (tmp_path / "chaos.py").write_text(text.replace('"duration": 600', '"duration": 3000'))
    result = phasebench("run", "--scenario", "chaos.py", "--method", "auto", "--out", "o", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    families = set(pd.read_csv(tmp_path / "o/summary.csv").metric.str.partition("_")[0])
    assert families == {"direction", "link", "flagged", "missing"}
    assert "links alone" in (tmp_path / "o/report.html").read_text()
    assert (
        json.loads((tmp_path / "o/manifest.json").read_text())["scenarios"]["chaos"]["truth"]["default"]["error"]
        is None
    )


@pytest.mark.parametrize(("high", "flagged", "honest"), [(0.6, 0, 1), (0.4, 0, 0), (0.4, 1, 1)])
def test_a_strength_is_honest_if_it_is_covered_or_flagged(high, flagged, honest):
    strength = Series(("1->2",), np.reshape([0.3, 0.2, high], (1, 1, 1, 3)))
    estimate = {"strength": strength, "apparent": series({"1->2": flagged})}
    scores = FAMILIES["apparent"].score(estimate, {"strength": series({"1->2": 0.5})}, Focus())
    assert (scores["honest"].item(), scores["share"].item()) == (honest, flagged)


@pytest.mark.parametrize(("high", "covered"), [(0.6, 1), (0.45, 0)])
def test_the_slow_interval_is_held_against_the_slow_terms_alone(high, covered):
    truth = {"coefficient": series({"2:sin(p1-p2)": 0.5, "2:sin(p1)": 1}), "frequency": series({"1": 1, "2": 1.05})}
    estimate = {"slow_low": series({"1->2": 0.4}), "slow_high": series({"1->2": high})}
    assert FAMILIES["slow_interval"].score(estimate, truth, Focus())["coverage"].item() == covered
