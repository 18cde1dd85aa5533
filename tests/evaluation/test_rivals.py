"""Each built-in rival against the simulator, and the rules that make the comparison fair."""

import numpy as np
import pandas as pd
import pytest

from phasebench.evaluation import compare_runs, load_run, run_benchmark
from phasebench.evaluation.methods import adler, circle_map, differences, lasso
from phasebench.evaluation.methods._least_squares import Regression, regressions
from phasebench.evaluation.methods._windows import windows
from phasebench.evaluation.quantities.debiasing import debiased
from phasebench.evaluation.quantities.series import Series
from phasebench.evaluation.scoring.metric import Focus
from phasebench.evaluation.scoring.tuned import tuned_scores
from phasebench.evaluation.studies.speed_rows import chain, finds_chain
from phasebench.inference.model.families import build_basis
from support import FS, phases, quiet_infer

SETTINGS = {"window": 500, "overlap": 1, "order": 2, "penalty": 3.5}


def pull(target, size, lag=0.0):
    way = 1 if target == 2 else -1
    return {"target": target, "phases": {1: way, 2: -way}, "sin": size * np.cos(lag), "cos": size * np.sin(lag)}


@pytest.mark.parametrize("rival", [differences, lasso, circle_map])
@pytest.mark.parametrize("target", [1, 2, None])
def test_a_rival_finds_a_link_its_reverse_and_none(rival, target):
    data = phases(500, 3, frequency_hz=[1, 1.08], noise=0.01, couplings=[pull(target, 0.25, 0.6)] if target else [])
    found = rival.run(data, FS, SETTINGS, [])
    table = found["coupling"].set_index("target")
    assert table.significant[["1", "2"]].tolist() == [target == 1, target == 2]
    np.testing.assert_allclose(table.strength[["1", "2"]], [0.25 * (target == k) for k in (1, 2)], atol=0.03)
    np.testing.assert_allclose(found["frequency"].natural_hz, [1, 1.08], atol=0.004)
    assert not target or found["direction"]["index"].item() * (2 * target - 3) > 0.8


@pytest.mark.parametrize("rival", [differences, circle_map])
@pytest.mark.slow
def test_a_rivals_test_holds_its_level(rival):
    table = rival.run(phases(20_000, fs=10, frequency_hz=[1, 1.2], couplings=[]), 10, SETTINGS | {"window": 100}, [])
    assert 0.02 < table["coupling"].significant.mean() < 0.085


def test_the_lasso_of_uncorrelated_terms_is_the_garrote():
    rng = np.random.default_rng(0)
    design = np.linalg.qr(np.column_stack([np.ones(400), rng.normal(size=(400, 4))]))[0].T
    values = np.array([5, 0.5, 2, 6, -20]) @ design + rng.normal(size=400)
    sums = Regression(*(np.array([part]) for part in (design @ design.T, design @ values, values @ values, 400)))
    (plain,), _, (variance,) = sums.solved
    expected = plain * np.maximum(1 - 9 * variance / plain**2, 0)
    np.testing.assert_allclose(lasso._fitted(sums, 3)[0][0], [plain[0], *expected[1:]], atol=1e-4)


@pytest.mark.parametrize("overlap", [1, 4])
def test_windows_added_up_from_pieces_are_plain_least_squares_and_keep_clear_of_gaps(overlap):
    data = np.cumsum(np.random.default_rng(0).normal([0.1, 0.17, 0.3], 0.05, (3000, 3)), axis=0)
    data[700:710, 0] = data[1550:1950, 2] = np.nan
    times, spans = windows(data, 10, {"window": 50, "overlap": overlap})
    whole = [[0, 500], [710, 1000], [1000, 1500], [2000, 2500], [2500, 3000]]
    assert spans.tolist() == whole if overlap == 1 else set(map(tuple, whole)) < set(map(tuple, spans.tolist()))
    np.testing.assert_allclose(times, spans.mean(axis=1) / 10)
    basis = build_basis("difference", list("abc"), 1)
    for target, sums in enumerate(regressions(data, 10, basis, spans)):
        for fit, part in zip(sums.solved[0], (data[first:stop] for first, stop in spans), strict=True):
            angles = [(part[:-1] @ term.wave, getattr(np, term.function)) for term in basis.equations[target]]
            design = np.transpose([function(angle) for angle, function in angles])
            np.testing.assert_allclose(fit, np.linalg.lstsq(design, 10 * np.diff(part[:, target]))[0], atol=1e-7)


@pytest.mark.parametrize(("size", "locked"), [(0.34, False), (0.46, True), (0, False)])
def test_the_adler_fit_finds_the_border_at_any_ratio(size, locked):
    data = phases(2000, omega=[8.4, 4], noise=0.01, couplings=[{"target": 1, "phases": {1: 1, 2: -2}, "cos": size}])
    row = adler.run(data, FS, SETTINGS | {"window": 2000, "ratios": ["1:2"]}, ["sync"])["sync"].iloc[0]
    assert (row.ratio, row.locked) == ("1:2", locked) and abs(row.p_sync - locked) < 0.05


def test_debiasing_takes_out_the_noise_floor_and_sharpens_the_direction():
    fit = quiet_infer(phases(3000, couplings=[pull(2, 0.2)]), FS, propagation="none")
    plain = {"coupling": fit.coupling(), "direction": fit.direction()}
    squares = [(own["coupling"].query("source == '1'").strength ** 2).mean() for own in (plain, debiased(plain))]
    assert squares[0] > 0.07 and squares[1] == pytest.approx(0.04, rel=0.15)
    assert debiased(plain)["direction"]["index"].mean() > 0.5 > plain["direction"]["index"].mean() > 0


@pytest.mark.parametrize(
    ("errors", "duration", "window", "at_edge"),
    [([3, 1, 2], 1000, 20, 0), ([3, 2, 1], 1000, 40, 1), ([3, 2, 1], 40, 40, 0), ([1, 1.001, 2], 1000, 10, 0)],
)
def test_an_optimum_at_the_edge_of_its_grid_is_marked(errors, duration, window, at_edge):
    def series(value):
        return Series(("1",), np.full((1, 2, 1, 1), float(value)))

    estimates = {f"{k}|frequency": series(error) for k, error in enumerate(errors)}
    candidates = [{"window": seconds} for seconds in (10, 20, 40)]
    found = tuned_scores(estimates, {"frequency": series(0)}, candidates, ["frequency"], Focus(), 1, duration)
    assert [found[f"frequency_{name}"].item() for name in ("rmse", "best_window", "at_edge")] == [1, window, at_edge]


@pytest.mark.slow
def test_a_baseline_that_was_read_by_the_nearest_window_still_gates(tmp_path):
    scenario = {"set": {"figures": []}, "methods": ["paper"]}
    run = run_benchmark({"replicates": 1, "scenarios": {"poincare_function": scenario}}, tmp_path / "run")
    old = load_run(tmp_path / "run")
    del old.manifest["reading"]
    nearest = pd.read_csv(tmp_path / "run/scores_nearest.csv")
    errors = [table.set_index("metric").value["strength_rmse"] for table in (run.scores, nearest)]
    assert errors[0] < errors[1]
    old.scores["value"] = nearest["value"].to_numpy()
    assert set(compare_runs(old, run).table.verdict) == {"same"}
    old.scores["value"] *= np.where(old.scores.metric == "strength_rmse", 0.7, 1)
    assert not compare_runs(old, run).passed


def test_the_speed_rows_notice_a_wrong_answer():
    data = chain(2, 500)
    assert finds_chain(quiet_infer(data, 100))
    assert not finds_chain(quiet_infer(data, 102)) and not finds_chain(quiet_infer(data, 100, absent=[("1", "2")]))
