"""`infer_signals`, on waveforms made here from the simulator's phases."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import butter, lfilter, sosfilt
from scipy.stats import binom

from phasebench.inference import InputError, find_rhythm, infer_signals
from phasebench.simulators import simulate
from phasebench.simulators.waveforms import Waveform
from support import FS, phases

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")
LINK = [{"target": 2, "phases": {1: 1, 2: -1}, "sin": 0.32, "cos": 0.24}]  # Of strength 0.4.


def pair(rates=(0.9, 2.3), couplings=LINK, duration=600, seed=0):
    return phases(duration, seed, frequency_hz=list(rates), couplings=couplings, noise=0.02)


def noisy(clean, seed=0, level=0.1):
    return clean + np.random.default_rng(seed).normal(scale=level, size=np.shape(clean))


def links(fit):
    return dict(list(fit.coupling().groupby(["source", "target"])))


def assert_one_way(fit, strength=0.4, source="1", target="2"):
    forward, back = links(fit)[source, target], links(fit)[target, source]
    assert forward.strength.mean() == pytest.approx(strength, rel=0.15)
    assert forward.significant.mean() >= 0.9
    assert back.significant.sum() <= binom.ppf(0.995, len(back), 0.05)
    assert (back.low[~back.significant] == 0).all()


@pytest.mark.parametrize("rates", [(0.9, 2.3), (2.3, 0.9), (0.31, 1.2), (1.0, 1.25)])
@pytest.mark.parametrize("wave", [np.cos, lambda p: np.sin(p) + 0.35 * np.sin(2 * p) + 0.1 * np.cos(3 * p)])
@pytest.mark.slow
def test_the_strength_at_any_ratio_and_waveform(rates, wave):
    fit = infer_signals(noisy(wave(pair(rates))), FS)
    assert_one_way(fit)
    assert fit.direction().eval("significant and index > 0").mean() >= 0.9
    np.testing.assert_allclose(fit.frequency().groupby("oscillator").natural_hz.mean(), rates, atol=0.01)


@pytest.mark.slow
def test_the_coefficients_are_those_of_the_equation():
    found = infer_signals(noisy(np.cos(pair())), FS).coefficients().groupby(["oscillator", "term"])["mean"].mean()
    np.testing.assert_allclose(found["2"][["sin(p1-p2)", "cos(p1-p2)"]], [0.32, 0.24], atol=0.05)


@pytest.mark.parametrize("rates", [[0.8, 2.1], [1, 2]])
@pytest.mark.slow
def test_a_limit_cycle_seen_through_one_variable(rates):
    system = {"kind": "poincare", "frequency_hz": rates, "noise": 0.02}
    system["couplings"] = [{"target": 2, "sources": [1], "strength": 0.6}]
    sampling = {"duration": 600, "fs": 30, "substeps": 12}
    run = simulate({"system": system, "sampling": sampling, "observe": {"kind": "state", "noise": 0.1}})
    assert_one_way(infer_signals(run.signals, run.fs), run.truth["coupling"].strength.max())


@pytest.mark.parametrize("level", [0, 0.05])
@pytest.mark.slow
def test_a_noiseless_drive(level):
    data = phases(400, frequency_hz=[0.9, 2.3], couplings=LINK, noise=[0, 0.02])
    assert_one_way(infer_signals(noisy(np.cos(data), level=level), FS))


@pytest.mark.slow
def test_computed_sines_are_not_coupled():
    fit = infer_signals(np.cos(2 * np.pi * np.arange(20_000)[:, None] / FS * [0.9, 2.33]), FS)
    table = fit.coupling()
    assert table.p_value.min() > 0.05 / len(table) and table.strength.max() < 0.01


def assert_holds_the_level(tables):
    """At 5%, with so many tests that twice that level would mostly fail."""
    p_values = pd.concat(tables).p_value.dropna()
    assert len(p_values) >= 200
    assert (p_values <= 0.05).mean() <= 0.08


@pytest.mark.slow
def test_a_modulated_amplitude_is_no_coupling():
    tables = []
    for seed in range(4):
        p = phases(1000, seed, fs=12, frequency_hz=[0.27, 1.2], couplings=[], noise=0.02)
        signals = np.cos(p) * np.column_stack([np.ones(len(p)), 1 + 0.3 * np.sin(p[:, 0])])
        tables.append(links(infer_signals(noisy(signals, seed), 12, window=20))["1", "2"])
    assert_holds_the_level(tables)
    assert pd.concat(tables).strength.mean() < 0.05


@pytest.mark.slow
def test_a_coupling_that_sets_in_is_followed():
    strength = {"kind": "steps", "times": [0, 400], "values": [0, 0.4]}
    data = pair(couplings=[{"target": 2, "phases": {1: 1, 2: -1}, "sin": strength}], duration=800)
    found = links(infer_signals(noisy(np.cos(data), level=0.05), FS))["1", "2"].set_index("time").strength
    assert found.loc[:350].max() < 0.1
    np.testing.assert_allclose(found.loc[450:], 0.4, atol=0.08)


@pytest.mark.slow
def test_slow_independent_rhythms_hold_the_level():
    tables = []
    for seed in range(30):
        data = phases(240, seed, fs=8, frequency_hz=[0.21, 0.24], couplings=[], noise=0.01)
        tables.append(infer_signals(noisy(np.cos(data), seed), 8).coupling())
    table = pd.concat(tables)
    assert table.p_value.notna().mean() > 0.9
    assert table.significant.mean() <= 0.1


@pytest.mark.slow
def test_band_limited_noise_holds_the_level():
    tables = []
    for seed in range(8):
        white = np.random.default_rng(seed).normal(size=(2, 15_000))
        bands = [(8, 12), (17, 24)]
        made = [
            sosfilt(butter(2, band, "bandpass", fs=250, output="sos"), w) for band, w in zip(bands, white, strict=True)
        ]
        tables.append(infer_signals(noisy(np.column_stack(made), seed, 0.02), 250, window=10).coupling())
    assert pd.concat(tables).significant.mean() <= 0.1


@pytest.mark.slow
def test_a_sweep_is_neither_coupling_nor_locking():
    sweep, tables = {"kind": "ramp", "times": [0, 200], "values": [1.2, 2.6]}, []
    for seed in range(16):
        signals = noisy(np.cos(pair([sweep, 0.8], [], 200, seed)), seed)
        fit = infer_signals(signals, FS, [(0.9, 3.2), None], window=20, ratios=["1:2", "2:5"])
        tables.append(fit.coupling())
        assert seed or not fit.sync(samples=100).supported.any()
    assert_holds_the_level(tables)


@pytest.mark.parametrize("mixing", [[[1, 0], [0.15, 1]], [[1, 0], [-0.4, 1]], [[1, 0.45], [0.45, 1]]])
@pytest.mark.slow
def test_mixing_is_flagged_and_gives_no_direction(mixing):
    fit = infer_signals(noisy(np.cos(pair((1, 1.3), [])) @ np.transpose(mixing)), FS)
    assert fit.coupling()["flags"].str.contains("crosstalk").all()
    assert not fit.direction().significant.any()


@pytest.mark.slow
def test_a_real_link_shows_through_mixing():
    fit = infer_signals(noisy(np.cos(pair((1, 1.3))) @ np.array([[1, 0.1], [0.1, 1]])), FS)
    assert_one_way(fit)
    assert not links(fit)["1", "2"]["flags"].str.contains("crosstalk").any()


@pytest.mark.parametrize(("source", "target"), [(2, 1), (1, 2)])
@pytest.mark.slow
def test_the_direction_between_an_ecg_and_breathing(source, target):
    link = [{"target": target, "phases": {source: 1}, "sin": 0.3}]
    data, rng = phases(600, fs=125, frequency_hz=[1.2, 0.23], couplings=link, noise=0.003), np.random.default_rng(0)
    shapes = Waveform(shape="ecg", noise=0.05, drift=0.2), Waveform(shape="breath", noise=0.05, drift=0.2)
    fit = infer_signals(np.column_stack([own.render(p, 125, rng) for own, p in zip(shapes, data.T, strict=True)]), 125)
    found = fit.direction()
    assert (found.significant & (np.sign(found["index"]) == target - source)).mean() >= 0.9


def test_channels_at_different_rates_with_gaps():
    signals = noisy(np.cos(pair()))
    signals[10_000:14_000, 1], signals[::997, 0] = np.nan, np.nan
    fit = infer_signals({"slow": signals[::5, 0], "fast": signals[:, 1]}, {"slow": FS / 5, "fast": FS})
    table = fit.coupling().query("source == 'slow'").set_index("time")
    assert "missing" in table["flags"][225]
    assert np.isnan(table.strength[225])
    assert table.strength.mean() == pytest.approx(0.4, rel=0.15)


@pytest.mark.parametrize("rates", [[0.7, 1.9, 1.17], [0.7, 1.9, 1.17, 2.6, 1.5]])
@pytest.mark.slow
def test_a_network(rates):
    chain = [*LINK, {"target": 3, "phases": {2: 1, 3: -1}, "sin": 0.4}]
    table = infer_signals(noisy(np.cos(pair(rates, chain))), FS).coupling().groupby(["source", "target"])
    assert set(table.significant.mean().loc[lambda share: share > 0.3].index) == {("1", "2"), ("2", "3")}
    np.testing.assert_allclose(table.strength.mean()[[("1", "2"), ("2", "3")]], 0.4, rtol=0.15)


@pytest.mark.parametrize("propagation", ["forward", "none", "full", "paper", "covariance"])
@pytest.mark.slow
def test_every_rule_works_on_signals(propagation):
    fit = infer_signals(noisy(np.cos(pair((1, 1.4))), level=0.05), FS, window=100, order=1, propagation=propagation)
    assert links(fit)["1", "2"].strength.mean() == pytest.approx(0.4, rel=0.15)


def test_a_locked_pair_claims_no_strength_or_direction():
    fit = infer_signals(noisy(np.cos(pair((1, 1.01)))), FS)
    assert fit.coupling()["flags"].str.contains("unidentifiable").all()
    assert not fit.direction().significant.any()


SHORT = noisy(np.cos(pair(duration=100)))


@settings(max_examples=8)
@given(st.floats(-9, 9), st.floats(-100, 100), st.sampled_from([1e-4, 0.1, 60]))
@pytest.mark.slow
def test_units_do_not_matter(decades, offset, clock):
    expected = infer_signals(SHORT, FS, window=50).coupling().strength
    found = infer_signals((SHORT + offset) * 10**decades, FS * clock, window=50 / clock).coupling().strength
    np.testing.assert_allclose(found / clock, expected, atol=0.03)


def test_the_line_of_a_driver_at_half_the_rate_is_no_fundamental():
    phase = pair((1.1, 2.2), [])[:, 0]
    low, high = find_rhythm(noisy(np.cos(2 * phase) + 0.12 * np.cos(phase)), FS).band
    assert 1.1 < low < 2.2 < high


def test_too_few_spikes_name_their_band():
    spikes = noisy(Waveform(shape="ecg").clean(2 * np.pi * np.arange(560) / 125), level=0.02)
    with pytest.raises(InputError, match=r"whole cycles .* sought at 0.8 to 1.4 Hz"):
        infer_signals({"ECG": spikes, "other": SHORT[:, 0]}, [125, FS], {"ECG": (0.8, 1.4)})


@pytest.mark.parametrize("cycles", [8, 15])
def test_a_few_cycles_get_their_band(cycles):
    time = np.arange(40 * cycles) / 40
    low, high = find_rhythm(noisy(np.cos(2 * np.pi * time) + 0.3 * np.cos(4 * np.pi * time)), 40).band
    assert low < 1 < high < 2


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((SHORT, 0), "fs"),
        ((SHORT, [FS]), "one entry for each of the 2 signals"),
        ((SHORT, {"1": FS}), "signal '2': fs"),
        ((SHORT, FS, {"heart": (1, 2)}), "bands names 'heart'"),
        ((SHORT, FS, (0.5, 3)), "low, high"),
        ((SHORT * [1, 0], FS), "signal '2': the signal is constant"),
        ((noisy(SHORT * [1, 0]), FS), "signal '2': no rhythm"),
        ((SHORT, FS, None, 500), "window"),
        (([["a", "b"]] * 99, FS), "numbers"),
    ],
)
def test_clear_errors(arguments, message):
    with pytest.raises(InputError, match=message):
        infer_signals(*arguments)


def test_a_belt_whose_baseline_shifts_as_its_wearer_moves():
    def strength(seed):
        rng, link = np.random.default_rng(seed), {"target": 2, "phases": {1: 1}, "sin": 0.4}
        breath, heart = phases(300, seed, frequency_hz=[0.27, 1.2], couplings=[link], noise=[0.06, 0.02]).T
        depth = 1 + 0.3 * lfilter([np.sqrt(0.5 / FS)], [1, 0.25 / FS - 1], rng.normal(size=len(breath)))
        posture = lfilter([1 / FS], [1, 1 / FS - 1], rng.normal(size=16)[np.arange(len(breath)) // (20 * FS)])
        belt = noisy(depth * (np.cos(breath) + 0.25 * np.cos(2 * breath)) + posture, seed, 0.003)
        fit = infer_signals(np.column_stack([belt, noisy(np.cos(heart), seed + 100, 0.05)]), FS)
        return links(fit)["1", "2"].strength.mean()

    assert np.mean([strength(seed) for seed in range(6)]) == pytest.approx(0.4, rel=0.05)
