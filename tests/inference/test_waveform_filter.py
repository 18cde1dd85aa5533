"""The filter of a waveform, beside the same filter written with matrices."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasebench.inference.model.compiled import arctan2
from phasebench.inference.observe.signals.kalman import ERRORS, OUTLIER
from phasebench.inference.observe.signals.waveform_filter import FilterInput, WaveformLevels, follow_waveform

H, RATE = 0.05, 6.0
LEVELS = WaveformLevels(frequency=1e-5, phase=0.02, measurement=0.01, amplitude=4e-3, baseline=1e-4, recovery=1.0)


def record(count, sweep=0):
    """With a few missing samples and one wild one."""
    rng = np.random.default_rng(0)
    phase = np.cumsum(rng.normal(RATE * H * (1 + sweep * np.arange(count) / count), 0.03))
    y = np.cos(phase) + 0.2 * np.sin(2 * phase) + rng.normal(0, 0.1, count)
    y[100:110], y[150] = np.nan, 3
    return FilterInput(y, phase, np.full(count, RATE), rng.normal(0, 0.01, (count, 3)), np.diag([1, 0.2]), H)


def by_matrices(samples, levels):
    """The error, its variance and the phase at each sample of a record on which the filter never starts anew."""
    decay, planar = np.exp(-levels.recovery * H), np.tanh(2 * levels.amplitude / levels.phase)
    noise = np.diag([levels.amplitude * (1 - decay**2) / (2 * levels.recovery * H), levels.phase, *levels[::4]]) * H
    r, phi, w, b, P = 1.0, samples.guide[0], RATE, 0.0, np.diag([0.1, 0.1, (0.05 * RATE) ** 2, 4])
    for n, (y, (pushed, modulation, leak)) in enumerate(zip(samples.y, samples.forcing, strict=True)):
        if n:
            r, phi, step = 1 + decay * (r - 1), phi + w * H + pushed, np.diag([decay, 1, 1, 1])
            step[1, 2] = r * H
            P = step @ P @ step.T + noise
        wave, slope = np.cos(phi) + 0.2 * np.sin(2 * phi), -np.sin(phi) + 0.4 * np.cos(2 * phi)
        seen = np.array([wave * (1 + modulation), slope * (1 + modulation), 0, 1])
        bend = (1 - planar) * (np.cos(phi) + 0.8 * np.sin(2 * phi)) * P[1, 1]
        error, variance = y - b - r * seen[0] - leak, seen @ P @ seen + levels.measurement + bend**2 / 2
        if np.isfinite(y):
            gain = P @ seen / max(variance, abs(error) * np.sqrt(variance) / OUTLIER)
            r, along, w, b = np.array([r, 0, w, b]) + gain * error
            kick, turn = np.arctan2(along, r), np.eye(4)
            c, s = np.cos(planar * kick), np.sin(planar * kick)
            turn[:2, :2] = [[c, s], [-s, c]]
            r, phi, P = np.sqrt(r**2 + planar * along**2), phi + kick, turn @ (P - np.outer(gain, seen @ P)) @ turn.T
        yield error, variance if np.isfinite(y) else np.nan, phi


def test_the_filter_is_the_one_written_with_matrices():
    samples, settled = record(400), int(2 * np.pi / RATE / H) + 1
    (steps,), expected = follow_waveform(samples, np.array([LEVELS])), np.array(list(by_matrices(samples, LEVELS)))
    found = np.column_stack([steps["error"], steps["variance"], steps["phase"]])
    np.testing.assert_allclose(found[settled:], expected[settled:], atol=1e-9)
    assert np.isnan(steps["error"][:settled]).all()


@pytest.mark.parametrize("count", [2, 7, 8, 19])
def test_filters_side_by_side_give_what_each_gives_alone_though_some_lose_the_phase(count):
    samples = record(1500, sweep=0.2)
    samples.guide[300:340] = np.nan
    tried = np.array(LEVELS) * np.exp(np.random.default_rng(count).normal(0, 1, (count, 6)))
    tried[1, :3] = 1e-12, 1e-12, 100  # This one hardly heeds the samples, and drifts away.
    alone = np.concatenate([follow_waveform(samples, levels[None]) for levels in tried])
    assert ((alone["radius"][0] == 0) != (alone["radius"][1] == 0)).any()
    for name in ERRORS.names:
        np.testing.assert_allclose(follow_waveform(samples, tried, ERRORS)[name], alone[name], atol=1e-7)


@settings(max_examples=200, deadline=None)
@given(st.floats(-np.pi, np.pi), st.sampled_from([1e-30, 1.0, 1e30]))
def test_the_angle_is_numpys(angle, size):
    y, x = size * np.sin(angle), size * np.cos(angle)
    assert arctan2(y, x) == pytest.approx(np.arctan2(y, x), abs=2e-15)
