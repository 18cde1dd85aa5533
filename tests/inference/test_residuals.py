"""Residuals, against the noise that a plain loop put in."""

import numpy as np
import pytest

from phasebench.inference import InputError, Stream, infer, infer_events
from support import passings, quiet_infer

FS = 25


def record(seconds=400, noise=0.02):
    kicks = np.random.default_rng(0).normal(scale=(noise / FS) ** 0.5, size=(seconds * FS, 2))
    phases = np.zeros((len(kicks) + 1, 2))
    for n, (a, b) in enumerate(phases[:-1]):
        phases[n + 1] = phases[n] + np.array([5.0, 7 + 0.6 * np.sin(a - b)]) / FS + kicks[n]
    return phases, np.cumsum(np.vstack([[0, 0], kicks]), axis=0)


def injected(cycles, walk):
    times = np.arange(len(walk)) / FS
    return np.interp(cycles.time + cycles.length, times, walk) - np.interp(cycles.time, times, walk)


def test_they_are_the_noise_of_each_cycle_unless_the_link_is_denied():
    phases, walks = record()
    right, denied = (
        quiet_infer(phases, FS, **more).residuals().query("oscillator == '2'") for more in ({}, {"basis": []})
    )
    assert np.std(right.residual - injected(right, walks[:, 1])) < 0.15 * right.sd.mean()
    assert np.std(denied.residual - injected(denied, walks[:, 1])) > 2 * right.sd.mean()
    assert right.residual.std() == pytest.approx(right.sd.mean(), rel=0.1)
    np.testing.assert_allclose(right.time, passings(phases[:, 1], FS)[1:-1], atol=0.02)


def test_a_cycle_with_a_gap_has_no_row_and_wrapped_phases_give_the_same():
    phases, _ = record(100)
    whole = infer(phases, FS).residuals()
    np.testing.assert_allclose(infer(phases % (2 * np.pi), FS).residuals().residual, whole.residual, atol=1e-6)
    phases[1000:1100, 1] = np.nan
    cycles = quiet_infer(phases, FS).residuals().query("oscillator == '2'")
    assert not ((cycles.time < 44) & (cycles.time + cycles.length > 40)).any() and cycles.length.max() < 1.2


@pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")
@pytest.mark.slow
def test_those_of_events_run_from_event_to_event():
    phases, walks = record()
    cycles = infer_events([passings(phase, FS) for phase in phases.T]).residuals().query("oscillator == '2'")
    assert np.corrcoef(cycles.residual, injected(cycles, walks[:, 1]))[0, 1] > 0.9


def test_a_stream_says_why_it_has_none():
    with pytest.raises(InputError, match="does not keep the phases"):
        Stream(FS).feed(record(100)[0]).residuals()
