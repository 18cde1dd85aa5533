"""The best possible errors against closed forms, and against an estimator that reaches them."""

import numpy as np
import pytest

from phasebench.simulators.bounds import least_errors
from phasebench.simulators.simulation import simulate
from phasebench.simulators.systems.phase import PhaseOscillators
from phasebench.simulators.trajectory import Sampling


def run_of(size, seed=0, duration=400, noise=0.1):
    link = {"target": 2, "phases": {1: 1, 2: -1}, "sin": size}
    system = PhaseOscillators(frequency_hz=[1, 1.9], noise=noise, couplings=[link])
    return simulate(system, Sampling(duration=duration, fs=20, substeps=2), np.random.SeedSequence(seed))


def test_constants_have_the_cramer_rao_bound_which_least_squares_reaches():
    least = least_errors(run_of(0.3), np.array([200.0]))
    assert least["least_strength"]["1", "2"] == pytest.approx(np.sqrt(2 * 0.1 / 400), rel=0.02)
    assert least["least_frequency"]["1",] == pytest.approx(np.sqrt(0.1 / 400) / (2 * np.pi))
    assert least["least_strength"]["2", "1"] == 0
    estimates = []
    for seed in range(150):
        first, second = run_of(0.3, seed).phases.T
        estimates.append(np.polyfit(np.sin(first - second)[:-1], 20 * np.diff(second), 1)[0])
    assert np.std(estimates) == pytest.approx(least["least_strength"]["1", "2"][0], rel=0.15)


def test_noise_that_another_phase_shares_lowers_the_bound():
    least = least_errors(run_of(0.3, noise=[[0.1, 0.08], [0.08, 0.1]]), np.array([200.0]))
    assert least["least_strength"]["1", "2"] == pytest.approx(np.sqrt(2 * 0.1 * (1 - 0.8**2) / 400), rel=0.02)


def test_a_wandering_strength_has_the_error_of_wieners_smoother():
    course, times = {"kind": "ou", "mean": 0.6, "sd": 0.15, "memory": 100}, np.arange(1, 1000, 2.0)
    middle = least_errors(run_of(course, duration=1000), times)["least_strength"]["1", "2"][100:400]
    np.testing.assert_allclose(middle, 0.15 / (1 + 0.15**2 * 100 / 0.1) ** 0.25, rtol=0.03)


@pytest.mark.parametrize(
    "course",
    [
        {"kind": "sine", "mean": 0.3, "amplitude": 0.1, "frequency_hz": 0.01},
        {"kind": "ou", "mean": 1, "sd": 1, "memory": 9},
    ],
)
def test_other_courses_have_no_bound(course):
    assert least_errors(run_of(course), np.arange(2.5, 400, 5)) == {}
