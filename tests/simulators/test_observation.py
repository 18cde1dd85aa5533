import numpy as np
import pandas as pd
import pytest

from phasebench.simulators import simulate

PAIR = {
    "system": {"kind": "phase", "frequency_hz": [1, 1.4], "noise": 0.02},
    "sampling": {"duration": 200, "fs": 50},
}


def seen(observe, **changes):
    return simulate(PAIR | {"observe": observe}, changes=changes)


def test_a_waveform_has_the_noise_and_the_mixing_asked_for():
    run = seen({"noise": 0.2, "mixing": [[1, 0], [0.3, 1]]})
    weights, squares = np.linalg.lstsq(np.cos(run.phases), run.signals, rcond=None)[:2]
    np.testing.assert_allclose(weights.T, [[1, 0], [0.3, 1]], atol=0.01)
    np.testing.assert_allclose(np.sqrt(squares / len(run.signals)), 0.2, rtol=0.03)
    pd.testing.assert_frame_equal(run.phases, simulate(PAIR).phases)


def test_events_are_where_the_phase_passes_zero(tmp_path):
    for jitter in (0, 0.1):
        run = seen({"kind": "events", "noise": jitter})
        times = run.events["1"].dropna()
        off = np.angle(np.exp(1j * np.interp(times, run.phases.index, run.phases["1"])))
        assert len(times) == pytest.approx(200, abs=2)
        assert off.std() == pytest.approx(jitter, rel=0.2, abs=1e-9)
    run.save(tmp_path)
    assert len(pd.read_csv(tmp_path / "events.csv")) == pytest.approx(280, abs=2)


def test_a_state_variable_keeps_its_amplitude_and_its_phase():
    run = seen("state", **{"system.kind": "poincare"})
    radius = (run.signals / np.cos(run.phases))[np.abs(np.cos(run.phases)) > 0.5]
    np.testing.assert_allclose(radius.mean(), 1, atol=0.03)
    np.testing.assert_allclose(radius.std(), np.sqrt(0.02 / 2), rtol=0.25)


def test_phases_can_be_noisy_and_mixed():
    true = simulate(PAIR).phases
    assert (seen({"kind": "phases", "noise": 0.1}).phases - true).std().mean() == pytest.approx(0.1, rel=0.05)
    swing = seen({"kind": "phases", "mixing": 0.2}).phases - true
    np.testing.assert_allclose(swing.abs().max(), np.arcsin(0.2), rtol=0.01)


def test_filtered_noise_has_the_autocorrelation_of_a_damped_oscillator():
    run = seen("state", **{"system.kind": "filtered_noise", "sampling.duration": 4000})
    assert run.signals["1"].autocorr(100) == pytest.approx(np.exp(-0.06 * 2 * np.pi * 2), abs=0.04)


def test_a_grid_takes_one_change_from_each_axis():
    grid = {"length": {10: {"sampling.duration": 10}, 20: {"sampling.duration": 20}}}
    grid["data"] = {"phases": {}, "beats": {"observe": "events"}}
    run = simulate(PAIR | {"grid": grid}, "20,beats")
    assert len(run.phases) == 1000
    assert run.events is not None
    assert simulate(PAIR | {"grid": grid}).events is None


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"observe": "sparks"}, "observe.kind"),
        ({"observe": {"mixing": [[1, 0]]}}, "2 rows of 2"),
        ({"grid": {"a": {"x": {}}}, "variants": {"y": {}}}, "grid cannot go with"),
    ],
)
def test_clear_errors(more, message):
    with pytest.raises(ValueError, match=message):
        simulate(PAIR | more)


def test_trials_start_anew_under_a_reset_and_an_echo_is_the_first_phase_late():
    run = simulate("trials", variant="uncoupled evoked,cosine", changes={"observe.noise": 0})
    assert len(run.signals) == 25_000 and not run.phases.to_numpy()[::250].any()
    evoked = (run.signals - np.cos(run.phases)).to_numpy().reshape(100, 250, 2)
    assert np.ptp(evoked, axis=(0, 2)).max() < 1e-9 and np.abs(evoked).max() == pytest.approx(0.5, rel=0.05)
    first, second = simulate("locked_gains", variant="echo,phases", changes={"sampling.fs": 20}).phases.to_numpy().T
    np.testing.assert_allclose(second[18:], first[:-18])
