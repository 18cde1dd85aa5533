"""`infer` holds its level, or withholds the p-value, on filtered phases and on rates that sweep."""

import numpy as np
import pandas as pd
import pytest

from phasebench.inference import extract_phase, phase_from_events
from support import FS, phases, quiet_infer

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")
SWEEP = {"kind": "ramp", "times": [0, 200], "values": [1.5, 4.0]}


def filtered(seed, duration, couplings=(), method="wavelet"):
    data = phases(duration, seed, fs=8, frequency_hz=[0.21, 0.24], couplings=list(couplings), noise=0.01)
    signals = np.cos(data) + np.random.default_rng(seed).normal(scale=0.1, size=data.shape)
    return np.column_stack([extract_phase(signal, 8, (0.12, 0.36), method) for signal in signals.T])


@pytest.mark.parametrize("method", ["wavelet", "hilbert"])
@pytest.mark.parametrize("window", [None, 50])
@pytest.mark.slow
def test_slow_independent_rhythms(method, window):
    table = pd.concat(quiet_infer(filtered(seed, 600, method=method), 8, window).coupling() for seed in range(12))
    assert table.significant.mean() <= 0.08
    assert window is None or table["flags"].str.contains("slow").mean() > 0.9


def test_the_default_window_holds_enough_turns_to_find_a_link():
    fit = quiet_infer(filtered(0, 2400, [{"target": 2, "phases": {1: 1, 2: -1}, "sin": 0.08}]), 8)
    assert fit.windows().eval("end - start").min() > 6 / 0.03
    assert fit.coupling().query("source == '1'").significant.mean() >= 0.7


def test_auto_fits_a_sweep_within_the_window():
    data = phases(200, frequency_hz=[SWEEP, 1.0], couplings=[], noise=0.001)
    fit = quiet_infer(data, FS, 200, ratios=["2:5", "1:3"])
    assert fit.coupling().strength.max() < 0.1
    assert fit.coupling().p_value.min() > 0.01
    assert not fit.sync(samples=100).locked.any()


def test_a_published_rule_flags_a_sweep_and_tests_nothing():
    data = phases(200, frequency_hz=[SWEEP, 1.0], couplings=[], noise=0.001)
    table = quiet_infer(data, FS, 100, propagation="paper").coupling()
    assert table["flags"].str.contains("sweep").all()
    assert table.p_value.isna().all()
    steady = quiet_infer(phases(200), FS, 100, propagation="paper").coupling()
    assert not steady["flags"].str.contains("sweep").any()


@pytest.mark.slow
def test_straight_lines_between_events_at_a_whole_ratio():
    tables = []
    for seed in range(20):
        data = np.maximum.accumulate(phases(100, seed, frequency_hz=[1, 3], couplings=[], noise=0.02))
        marks = [np.flatnonzero(np.diff(p // (2 * np.pi))) / FS for p in data.T]
        lines = np.column_stack([phase_from_events(times, FS, len(data)) for times in marks])
        tables.append(quiet_infer(lines, FS).coupling().query("source == '2'"))
    table = pd.concat(tables)
    assert table.significant.mean() <= 0.08
    assert table["flags"].str.contains("slow").all()


@pytest.mark.parametrize(("propagation", "pw"), [("paper", 0.2), ("covariance", 0.03), ("full", 0)])
@pytest.mark.parametrize(("pull", "locked"), [(0.45, True), (0.2, False), (0, False)])
def test_measurement_noise_does_not_pile_up_from_window_to_window(propagation, pw, pull, locked):
    """The detuning is 0.3 rad/s."""
    data = phases(600, omega=[6, 6.3], noise=0.01, couplings=[{"target": 2, "phases": {1: 1, 2: -1}, "sin": pull}])
    noisy = data + np.random.default_rng(0).normal(scale=0.03, size=data.shape)
    fit = quiet_infer(noisy, FS, 30, propagation=propagation, pw=pw)
    assert np.isfinite(fit.coefficients()["sd"]).all()
    assert (fit.sync(samples=50).locked == locked).mean() >= (0.7 if locked else 1)
