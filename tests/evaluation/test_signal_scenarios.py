import numpy as np
import pandas as pd
import pytest
from scipy.signal import hilbert

from phasebench.evaluation import run_benchmark
from phasebench.evaluation.configuration.profile import load_profile
from phasebench.evaluation.methods import rhythm
from phasebench.evaluation.methods.two_step import extended_phase
from phasebench.evaluation.quantities.estimates import on_grid
from phasebench.evaluation.quantities.series import Series
from phasebench.evaluation.scoring.catalogue import SOURCES, score
from phasebench.evaluation.scoring.metric import Focus


@pytest.mark.parametrize("modulation", [0.3, 1.7, 2.6])
def test_the_extended_hilbert_phase_has_the_modulation_that_the_plain_one_halves(modulation):
    time = np.arange(20_000) / 100
    swing = np.sin(2 * np.pi * modulation * time)
    plain = np.unwrap(np.angle(hilbert(np.cos(2 * np.pi * time + 0.05 * swing))))
    sizes = [2 * np.nanmean((phase - 2 * np.pi * time) * swing) for phase in (plain, extended_phase(plain))]
    np.testing.assert_allclose(sizes, [0.05 if modulation < 1 else 0.025, 0.05], rtol=0.1)


def test_a_flagged_link_is_neither_false_nor_found():
    rows = {"time": [1, 1, 2, 2], "source": list("1212"), "target": list("2121"), "significant": True}
    table = pd.DataFrame(rows | {"flags": ["", "crosstalk", "gaps;crosstalk", "crosstalk"]})
    estimates = on_grid({"coupling": table}, ["link_found", "crosstalk"], np.array([1.0, 2.0]), SOURCES)
    truth = {"present": Series(("1->2", "2->1"), np.tile([[1.0], [0.0]], (1, 2, 1, 1)))}
    found = score(estimates, truth, ["unflagged"], Focus(), 1)
    assert (found["unflagged_power"], found["unflagged_false_positives"]) == (0.5, 0)


def test_a_profile_picks_variants_by_pattern():
    profile = load_profile({"scenarios": {"signals_null": {"variants": ["15,events,*,sweep,none"]}}})
    assert len(profile.scenario("signals_null").cases) == 3
    with pytest.raises(ValueError, match=r"one of each of \(15 \| 100 \| 1000\) \(cycle"):
        load_profile({"scenarios": {"signals_null": {"variants": ["16,*"]}}}).scenario("signals_null")


@pytest.mark.slow
def test_any_scenario_can_be_seen_in_any_way(tmp_path):
    ways = {kind: {"observe": {"kind": kind, "noise": 0.02}} for kind in ("state", "events")}
    changes = {"sampling.duration": 200, "variants": ways, "scoring.metrics": ["strength", "link_test"]}
    narrow = {"kind": "two_step", "propagation": "auto", "options": {"chain": "hilbert"}, "tune": {"width": [1.2, 4]}}
    profile = {
        "replicates": 1,
        "methods": {"narrow": narrow},
        "scenarios": {"poincare_direction": {"set": changes, "methods": ["auto", "wavelet", "narrow"]}},
    }
    run_benchmark(profile, tmp_path)
    scores = pd.read_csv(tmp_path / "summary.csv").set_index(["metric", "variant", "method"]).value.sort_index()
    assert len(scores["strength_rmse"]) == 6
    assert (scores["missing"] == 0).all()
    assert scores["strength_best_width", "state", "narrow"] in (1.2, 4)


def test_a_rate_is_right_wrong_or_refused_and_a_warning_is_counted():
    rates = {"right": [1.1, np.nan], "double": [2, 2], "lost": [1, 0.7], "none": [np.nan] * 2, "warned": [2, 2]}
    rows = [(k, name, own[k], name == "warned") for name, own in rates.items() for k in (0, 1)]
    table = pd.DataFrame(rows, columns=["time", "oscillator", "hz", "doubted"])
    estimates = on_grid({"rhythm": table}, ["rhythm", "doubted"], np.array([0.0, 1.0]), SOURCES)
    found = score(estimates, {"rate": Series(tuple(rates), np.ones((1, 2, 5, 1)))}, ["rhythm"], Focus(), 1)
    names = ("right", "silently_wrong", "wrong_with_warning", "refused")
    assert [found[f"rhythm_{name}"].item() for name in names] == [0.2, 0.4, 0.2, 0.2]


@pytest.mark.parametrize("by", ["spectrum", "autocorrelation"])
def test_the_rivals_of_the_search_find_a_plain_rhythm(by):
    signal = np.cos(np.arange(8000) / 10) + np.linspace(0, 5, 8000)
    table = rhythm.run_signals(signal[:, None], 100, {"by": by}, ["rhythm"])["rhythm"]
    np.testing.assert_allclose(table.hz, 10 / (2 * np.pi), rtol=0.02)
