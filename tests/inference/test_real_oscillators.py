"""What a phase or one variable of a real oscillator fixes: harmonics, slow terms, angles, and uneven noise."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasebench.inference import infer, infer_signals
from phasebench.simulators import simulate
from support import FS, phases

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")
THIRD = [{"target": 2, "phases": {1: 1, 2: -1}, "sin": 0.3}, {"target": 2, "phases": {1: 3, 2: -1}, "cos": 0.4}]


def noisy(values, size, seed=0):
    return values + np.random.default_rng(seed).normal(scale=size, size=np.shape(values))


def link(fit, source="1"):
    return fit.coupling().query("source == @source")


def test_with_no_order_the_harmonics_that_are_there_are_added():
    data = phases(400, couplings=THIRD, noise=0.01)
    fit = infer(data, FS)
    assert "cos(3*p1-p2)" in fit.basis["2"] and len(fit.basis["1"]) == 25 and "harmonics" in fit.basis_note
    assert link(fit).strength.mean() == pytest.approx(0.5, abs=0.03)
    for options in ({"order": 2}, {"propagation": "covariance"}, {"varying": ["const"]}):
        assert len(infer(data, FS, **options).basis["2"]) == 25


@pytest.mark.slow
def test_they_are_added_for_signals_too():
    fit = infer_signals(noisy(np.cos(phases(600, couplings=THIRD, noise=0.01)), 0.05), FS)
    assert link(fit).strength.mean() == pytest.approx(0.5, abs=0.05)


@pytest.mark.slow
def test_a_rhythm_of_the_targets_own_does_not_become_a_harmonic_of_a_regular_source():
    time = np.arange(30_000) / FS
    source, target = 2 * np.pi * np.outer([0.3, 1.33], time) + noisy(np.zeros((2, 30_000)), 1).cumsum(axis=1) * [
        [3e-4],
        [0.01],
    ]
    fit = infer_signals(noisy(np.cos([source, target + 0.05 * np.sin(2 * np.pi * 1.5 * time)]).T, 0.05), FS)
    assert "harmonics" not in fit.basis_note and not fit.links(alpha=0.01).significant.any()


@pytest.mark.slow
@pytest.mark.parametrize("changes", [{}, {"couplings": []}, {"frequency_hz": [1, 1.06]}, {"frequency_hz": [1, 1.01]}])
def test_none_are_added_where_there_are_none(changes):
    for seed in range(15):
        assert infer(phases(300, seed, **changes), FS).basis_note == "The pairwise basis of order 2."


@pytest.mark.parametrize("propagation", ["auto", "none"])
def test_the_slow_strength_is_that_of_the_terms_that_turn_slowly(propagation):
    terms = [{"target": 2, "phases": {1: 1, 2: k}, "sin": size} for k, size in ((-1, 0.2), (1, 0.4))]
    close, far = (
        infer(phases(400, couplings=terms, frequency_hz=[1, rate], noise=0.01), FS, 200, propagation=propagation)
        for rate in (1.1, 1.6)
    )
    rows = link(close)
    assert rows.slow_strength.mean() == pytest.approx(0.2, abs=0.02) and rows.strength.mean() > 0.42
    assert rows.slow_low.mean() < 0.2 < rows.slow_high.mean() < 0.25 and (link(close, "2").slow_low == 0).all()
    assert far.coupling().filter(like="slow").isna().all(axis=None)


@pytest.mark.slow
@pytest.mark.parametrize("model", ["weak van der Pol", "van der Pol", "relaxation", "FitzHugh-Nagumo", "Brusselator"])
def test_from_one_variable_the_strength_is_apparent_and_its_slow_part_is_right(model):
    record = simulate("limit_cycles", f"{model},close,variable", seed=7)
    fit, true = infer_signals(record.signals, record.fs), record.truth["coefficients"].query("oscillator == '2'")
    slow = true[true.term.str.contains(r"\((?:p1-p2|2\*p1-2\*p2|3\*p1-3\*p2)\)")].groupby("term")["mean"].mean()
    assert link(fit)["flags"].str.contains("apparent").all() and "apparent" in fit.links()["flags"][0]
    assert link(fit).slow_low.mean() < np.linalg.norm(slow) < link(fit).slow_high.mean()


@pytest.mark.slow
@pytest.mark.parametrize("noise", [0.01, 0.05, 0.3])
@pytest.mark.parametrize("second", [0, 0.4])
def test_the_strength_of_a_phase_oscillator_is_not_apparent(noise, second):
    data = phases(600, noise=0.01)
    fit = infer_signals(noisy(np.cos(data) + second * np.cos(2 * data + 1), noise), FS)
    assert not fit.coupling()["flags"].str.contains("apparent").any()


@settings(max_examples=8)
@given(st.floats(0.3, 0.8), st.floats(0, 0.6), st.floats(0, 6), st.sampled_from(["auto", "none"]))
def test_the_angle_of_any_loop_has_the_natural_frequency_of_its_phase(width, offset, turn, propagation):
    data = phases(200, noise=0.01)
    loop = np.cos(data[:, 1] + turn) + offset + 1j * width * np.sin(data[:, 1] + turn)
    fit = infer(np.column_stack([data[:, 0], np.angle(loop)]), FS, 100, propagation=propagation)
    rates = fit.frequency()
    np.testing.assert_allclose(rates.natural_hz, [1.1, 2.77] * 2, atol=0.01)
    assert rates["flags"].str.contains("protophase").tolist() == [False, True] * 2
    assert link(fit)["flags"].str.contains("apparent").all() and link(fit).significant.all()


def test_an_angle_is_recognised_however_finely_it_is_sampled():
    data = phases(60, fs=2000, frequency_hz=[0.2, 0.47], noise=0.001, couplings=[])
    rates = infer(np.angle(np.cos(data) + 0.4j * np.sin(data)), 2000).frequency()
    np.testing.assert_allclose(rates.natural_hz, [0.2, 0.47], rtol=0.02)


def test_a_phase_equation_with_terms_in_its_own_phase_keeps_them():
    own = [{"target": 1, "phases": {1: 1}, "sin": 0.8}, {"target": 1, "phases": {2: 1}, "sin": 0.8}]
    fit = infer(phases(600, omega=[2, 4.53], couplings=own, noise=0.03), FS)
    means = fit.coefficients().query("oscillator == '1'").groupby("term")["mean"].mean()
    np.testing.assert_allclose(means[["const", "sin(p1)", "sin(p2)"]], [2, 0.8, 0.8], atol=0.04)


def free_pair(seed, size):
    """Uncoupled phases at close rates, whose noise has this ``size`` at each phase."""
    rng, phase = np.random.default_rng(seed), np.empty((15_000, 2, 40))
    phase[0], rates = rng.uniform(0, 7, (2, 40)), 2 * np.pi * np.array([[1], [1.07]]) / FS
    for n, kicks in enumerate(rng.normal(scale=np.sqrt(0.01 / FS), size=(14_999, 2, 40))):
        phase[n + 1] = phase[n] + rates + size(phase[n]) * kicks
    return phase.transpose(2, 0, 1)


@pytest.mark.slow
@pytest.mark.parametrize("flaw", ["uneven", "measured"])
def test_the_test_keeps_its_level_under_noise_that_is_uneven_or_only_measured(flaw):
    pairs = free_pair(0, lambda phase: 2.5 * np.exp(4 * np.cos(phase) - 4) + 0.05 if flaw == "uneven" else 1)
    fits = [infer(pair if flaw == "uneven" else noisy(pair, 0.15, k), FS) for k, pair in enumerate(pairs)]
    assert np.mean([fit.coupling().significant.mean() for fit in fits]) < 0.08
    assert np.mean([fit.links().significant for fit in fits]) < 0.12
