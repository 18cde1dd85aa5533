"""A fit, simulated and fitted again, gives its own coefficients back."""

import json

import numpy as np
import pandas as pd
import pytest
import yaml

from phasebench.analysis import analyze
from phasebench.inference import InferenceWarning, InputError, Stream, find_rhythm, infer, infer_events, infer_signals
from phasebench.simulators import simulate
from support import phasebench, phases, shared

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")

HEART_AND_LUNG = {
    "kind": "phase",
    "frequency_hz": [1.13, 0.27],
    "noise": 0.003,
    "couplings": [{"target": 1, "phases": {2: 1}, "sin": 0.3, "cos": 0.2}],
}


def record(observe="phases", duration=400, **more):
    sampling = {"duration": duration, "fs": 50}
    return simulate({"system": HEART_AND_LUNG, "sampling": sampling, "observe": observe} | more, seed=3)


def deviations(fit, refit):
    """Of the coefficients that both fits estimate, in standard deviations of the second, whose truth is the first."""
    both = fit.coefficients().merge(refit.coefficients(), on=["time", "oscillator", "term"])
    assert len(both) == len(fit.coefficients())
    both = both[both["sd_y"] > 0]
    return (both["mean_y"] - both["mean_x"]).abs() / both["sd_y"]


def assert_returns(fit, refit_of, scenario=None):
    """With the control that a twin whose couplings are a third weaker does not."""
    scenario = scenario or fit.scenario()
    errors = deviations(fit, refit_of(simulate(scenario, seed=1)))
    assert (errors < 1.96).mean() > 0.9
    assert errors.max() < 4
    for oscillator in scenario["system"]["oscillators"]:
        for term, size in oscillator.get("terms", {}).items():
            if term != "const":
                weaker = (
                    size | {"values": [v * 2 / 3 for v in size["values"]]} if isinstance(size, dict) else size * 2 / 3
                )
                oscillator["terms"][term] = weaker
    assert deviations(fit, refit_of(simulate(scenario, seed=1))).max() > 4


@pytest.mark.parametrize("propagation", ["auto", "forward", "none"])
@pytest.mark.slow
def test_phases_with_a_coupling_that_changes(propagation):
    ramp = {"kind": "ramp", "times": [0, 600], "values": [0.1, 0.9]}
    data = phases(
        600, couplings=[{"target": 2, "phases": {1: 1, 2: -1}, "sin": ramp}], noise=[[0.05, 0.02], [0.02, 0.03]]
    )
    fit = infer(pd.DataFrame(data, columns=["z", "a"]), 50, propagation=propagation)
    assert_returns(fit, lambda twin: infer(twin.phases, twin.fs, propagation=propagation))
    twin = simulate(fit.scenario())
    assert (twin.signals, twin.events, twin.phases.shape, list(twin.phases)) == (None, None, data.shape, ["z", "a"])
    assert infer(twin.phases, 50).noise().groupby(["a", "b"], sort=False).intensity.mean().tolist() == pytest.approx(
        [0.05, 0.02, 0.03], rel=0.05
    )
    truth = twin.truth["coupling"].merge(fit.coupling(), on=["time", "source", "target"])
    assert len(truth) == len(fit.coupling())
    np.testing.assert_allclose(truth["strength_x"], truth["strength_y"], atol=1e-6)


@pytest.mark.slow
def test_signals_keep_their_waveform_units_and_noise():
    signals = record({"shape": "skewed", "noise": 0.1}).signals * [40, -2] + [100, 0]
    fit = infer_signals(signals, 50)
    assert_returns(fit, lambda twin: infer_signals(twin.signals, twin.fs))
    first = fit.scenario()["sensors"][0]
    assert np.hypot(*np.transpose(first["harmonics"]))[:3] == pytest.approx([40, 16, 6], rel=0.05)
    assert (first["level"], first["noise"]) == pytest.approx((100, 4), rel=0.1)
    twin = simulate(fit.scenario()).signals
    np.testing.assert_allclose(
        twin.quantile([0.02, 0.5, 0.98]), signals.quantile([0.02, 0.5, 0.98]), rtol=0.06, atol=0.15
    )


@pytest.mark.slow
def test_mixing_keeps_its_sign():
    system = HEART_AND_LUNG | {"frequency_hz": [1.13, 0.71], "couplings": []}
    signals = record({"noise": 0.05, "mixing": [[1, -0.2], [0, 1]]}, system=system).signals * [1, 10]
    assert infer_signals(signals, 50).scenario()["sensors"][0]["mixing"] == {"2": pytest.approx(-0.02, rel=0.15)}


@pytest.mark.slow
def test_an_ecg_stays_a_train_of_spikes():
    signals = record(
        None, waveforms=[{"shape": "ecg", "noise": 0.02}, {"noise": 0.05}], sampling={"duration": 300, "fs": 200}
    ).signals
    fit = infer_signals(signals, 200)
    assert [sensor["kind"] for sensor in fit.scenario()["sensors"]] == ["spikes", "waveform"]
    assert_returns(fit, lambda twin: infer_signals(twin.signals, twin.fs))
    assert simulate(fit.scenario()).signals["1"].kurtosis() == pytest.approx(signals["1"].kurtosis(), rel=0.15)


def test_events_keep_their_jitter():
    fit = infer_events(record({"kind": "events", "noise": 0.05}, 800).events, window=100)
    assert_returns(fit, lambda twin: infer_events(twin.events, window=100))
    assert fit.scenario()["sensors"][0] == {"kind": "events", "jitter": pytest.approx(0.05, rel=0.25)}


def driven(seconds=400):
    """A cell, and the times of the uneven pulses whose phase drives it."""
    rng, times = np.random.default_rng(5), np.arange(seconds * 50) / 50
    pulses = np.cumsum(rng.uniform(2.2, 2.8, seconds)) - 4
    pump = 2 * np.pi * np.interp(times, pulses, np.arange(len(pulses)))
    return np.cumsum((7 + 0.4 * np.sin(pump)) / 50 + rng.normal(scale=0.01, size=len(times))), pulses, pump


@pytest.mark.parametrize("kind", ["phases", "signals", "events", pytest.param("sensed drive", marks=pytest.mark.slow)])
@pytest.mark.slow
def test_a_drive_keeps_its_times(kind):
    cell, pulses, pump = driven()
    noise = np.random.default_rng(1).normal(scale=0.05, size=(2, len(cell)))
    beats = np.interp(2 * np.pi * np.arange(1, cell[-1] // (2 * np.pi)), cell, np.arange(len(cell)) / 50)
    table, data, fitted = {
        "phases": ("phases", pd.DataFrame({"cell": cell}), lambda data, **more: infer(data, 50, **more)),
        "events": ("events", {"cell": beats}, infer_events),
    }.get(kind, ("signals", {"cell": np.cos(cell) + noise[0]}, lambda data, **more: infer_signals(data, 50, **more)))
    if kind == "sensed drive":
        fit = fitted(data | {"pump": np.cos(pump) + noise[1]}, drivers=["pump"], window=100)
    else:
        fit = fitted(data, drivers={"pump": pulses}, window=100)
        assert_returns(fit, lambda twin: fitted(getattr(twin, table)[["cell"]], drivers={"pump": pulses}, window=100))
    assert_returns(fit, lambda twin: fitted(getattr(twin, table), drivers=fit.drivers, window=100))


@pytest.mark.parametrize("kind", ["phases", "signals"])
@pytest.mark.slow
def test_trials_with_a_coupling_that_sets_in_within_each(kind):
    onset = {"kind": "steps", "times": [0, 15], "values": [0.0, 0.6]}
    couplings = [{"target": 2, "phases": {1: 1}, "sin": onset}]
    trials = np.array([phases(30, seed, couplings=couplings, noise=0.01).T for seed in range(12)])
    noisy = np.cos(trials) + np.random.default_rng(1).normal(scale=0.05, size=trials.shape)
    data, fitted = (trials, infer) if kind == "phases" else (noisy, infer_signals)
    fit = fitted(data, 50, window=15)
    assert_returns(fit, lambda twin: fitted(getattr(twin, kind), twin.fs, window=15))
    twin = getattr(simulate(fit.scenario()), kind)
    assert twin.groupby("trial").size().tolist() == [1500] * 12
    assert analyze(twin, window=15, surrogates=0).fit.times.tolist() == fit.times.tolist()


def test_gaps_stay_where_they_were():
    data = phases(200)
    data[1000:1200, 0] = data[5000, 1] = np.nan
    np.testing.assert_array_equal(simulate(infer(data, 50).scenario()).phases.isna(), np.isnan(data))


@pytest.mark.slow
def test_it_is_plain_data_that_the_command_takes(tmp_path):
    scenario = infer(pd.DataFrame(phases(100), columns=["z", "a"]), 50).scenario()
    assert json.loads(json.dumps(scenario, allow_nan=False)) == scenario
    (tmp_path / "own.yaml").write_text(yaml.safe_dump(scenario))
    assert phasebench("simulate", tmp_path / "own.yaml", "--out", tmp_path / "twin").returncode == 0
    np.testing.assert_allclose(
        pd.read_csv(tmp_path / "twin/phases.csv", index_col=0), simulate(scenario).phases, atol=1e-4
    )


def test_a_stream_gives_a_scenario_once_it_has_a_window():
    stream, data = Stream(50), phases(100)
    with pytest.raises(InputError, match="no windows yet"):
        stream.feed(data[:100]).scenario()
    assert simulate(stream.feed(data[100:]).scenario()).phases.shape == data.shape


def test_a_locked_pair_is_simulated_with_a_warning():
    locked = phases(
        200, frequency_hz=[1, 1.02], noise=1e-4, couplings=[{"target": 2, "phases": {1: 1, 2: -1}, "sin": 1}]
    )
    fit = infer(locked, 50)
    with pytest.warns(InferenceWarning, match="one of many models"):
        fit.scenario()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"system.oscillators.0.terms.sin(p3)": 1}, "the phases are p1 to p2"),
        ({"system.oscillators.0.name": "2"}, "same name"),
        ({"system.oscillators.0.cycles": [0, 1]}, "either terms with a const, or the cycles"),
        ({"sensors.0.kind": "waveform"}, "need harmonics"),
        ({"sensors.0.nois": 1}, "unknown key 'nois'. Did you mean 'noise'"),
        ({"sensors.0.gaps": [[2, 1]]}, "must end after it starts"),
        ({"sensors": [{}]}, "give 2 sensors"),
        ({"trials": [500]}, "each of the trials"),
    ],
)
def test_a_faulty_edit_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        simulate(infer(phases(60), 50).scenario(), changes=changes)


@pytest.mark.slow
@pytest.mark.xfail(reason="beside so irregular a source, the twins give a median of 0.34 rad/s for a true 0.44")
def test_a_real_recording_gives_a_twin_with_its_link():
    recording = pd.read_csv(shared("recordings/resting_100hz.csv"))
    fit = analyze(recording, 100, surrogates=0).fit
    # This breathing is so irregular that its rhythm does not stand out in every twin. They get the recording's band.
    options = {"band": {"RSP": find_rhythm(recording["RSP"], 100).band}, "surrogates": 0}
    refits = [analyze(simulate(fit.scenario(), seed=seed).signals, **options).fit for seed in range(1, 11)]
    first, *twins = (one.coupling().groupby("target").strength.mean()["ECG"] for one in (fit, *refits))
    assert np.median(twins) == pytest.approx(first, rel=0.15)
