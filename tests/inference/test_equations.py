"""The inference against MODA's output, and against the equations written out plainly."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasebench.inference import infer
from support import FS, phases, quiet_infer, shared


def test_matches_moda():
    data = pd.read_csv(shared("reference/phases.csv")).to_numpy()
    fit = infer(data, 50, window=40, propagation="covariance", pw=0.02)
    for name, keys, value in (("coefficients", ["oscillator", "term"], "mean"), ("noise", ["a", "b"], "intensity")):
        expected = pd.read_csv(shared(f"reference/{name}.csv"), dtype=dict.fromkeys(keys, str))
        both = expected.merge(getattr(fit, name)(), on=["time", *keys], how="outer")
        assert len(both) == len(expected)
        np.testing.assert_allclose(both[f"{value}_y"], both[f"{value}_x"], rtol=0, atol=1e-6, equal_nan=False)


def term_values(term, phi):
    names = {"sin": np.sin, "cos": np.cos, "const": np.ones(len(phi))}
    return eval(term, names | {f"p{i + 1}": column for i, column in enumerate(phi.T)})


def transcription(phi, h, labels, prior_mean, prior_concentration):
    """Eq. 7 of the paper, sample by sample, with terms read from their names and derivatives taken numerically."""
    v, middle = np.diff(phi, axis=0) / h, (phi[1:] + phi[:-1]) / 2
    n, size = v.shape
    A, D = np.zeros((n, size, len(labels))), np.zeros(len(labels))
    for k, (oscillator, term) in enumerate(labels):
        i, nudge = int(oscillator) - 1, 1e-4 * np.eye(size)[int(oscillator) - 1]
        A[:, i, k] = term_values(term, middle)
        D[k] = (term_values(term, middle + nudge) - term_values(term, middle - nudge)).sum() / 2e-4
    c = np.zeros(len(labels))
    for _ in range(15):
        left = v - A @ c
        E = h / n * left.T @ left
        weighted = (np.linalg.inv(E) @ A).reshape(n * size, -1)
        Xi = prior_concentration + h * A.reshape(n * size, -1).T @ weighted
        c = np.linalg.solve(Xi, prior_concentration @ prior_mean + h * (weighted.T @ v.ravel() - D / 2))
    return c, np.linalg.inv(Xi), E


def check(data, window, diffusion_of, **options):
    fit = quiet_infer(data, FS, window=window, **{"propagation": "paper"} | options)
    labels = list(fit.covariance(fit.times[0]).index)
    mean, concentration = np.zeros(len(labels)), np.zeros((len(labels),) * 2)
    table, noise = fit.coefficients(), fit.noise()
    for time in fit.times:
        start = round((time - window / 2) * FS)
        mean, covariance, E = transcription(data[start : start + window * FS], 1 / FS, labels, mean, concentration)
        np.testing.assert_allclose(table[table.time == time]["mean"], mean, atol=1e-6)
        np.testing.assert_allclose(fit.covariance(time), covariance, atol=1e-6 * covariance.max())
        np.testing.assert_allclose(noise[noise.time == time].intensity, E[np.triu_indices(len(E))], atol=1e-7)
        if diffusion_of:
            concentration = np.linalg.inv(covariance + diffusion_of(mean, covariance))


ROOT_OF_DIFFUSION = np.random.default_rng(0).normal(scale=0.02, size=(50, 50))
OWN = ROOT_OF_DIFFUSION @ ROOT_OF_DIFFUSION.T
CONSTANTS, FIRST = np.isin(np.arange(50), [0, 25]), np.arange(50) == 0


@pytest.mark.parametrize(
    ("options", "diffusion_of"),
    [
        ({"propagation": "none"}, None),
        ({"propagation": "none", "step": 7}, None),
        ({"propagation": "full"}, lambda c, S: 0),
        ({"propagation": "paper", "pw": 0.3}, lambda c, S: np.diag((0.3 * c) ** 2)),
        ({"propagation": "paper", "step": 30}, lambda c, S: np.diag((0.2 * c) ** 2)),
        ({"propagation": "covariance", "pw": 0.05}, lambda c, S: np.diag(np.diag(S))),
        ({"diffusion": OWN}, lambda c, S: OWN),
        ({"diffusion": np.diag(OWN)}, lambda c, S: np.diag(np.diag(OWN))),
        ({"varying": ["const"]}, lambda c, S: np.diag((0.2 * c * CONSTANTS) ** 2)),
        ({"diffusion": OWN, "varying": ["1:const"]}, lambda c, S: np.diag(np.diag(OWN) * FIRST)),
    ],
)
def test_each_propagation_rule(options, diffusion_of):
    check(phases(80, noise=[[0.1, 0.04], [0.04, 0.08]]), 20, diffusion_of, **options)


@pytest.mark.parametrize(
    "options", [{"basis": "pairwise"}, {"basis": "full", "order": 1}, {"basis": {"3": ["p1-p2"], 1: ["sin(p3)"]}}]
)
def test_three_oscillators(options):
    data = phases(60, frequency_hz=[1.1, 2.77, 0.43], noise=[[0.1, 0.03, 0], [0.03, 0.1, -0.02], [0, -0.02, 0.05]])
    check(data, 30, lambda c, S: np.diag((0.2 * c) ** 2), **options)


def test_one_oscillator():
    check(
        phases(40, frequency_hz=[1.0], couplings=[{"target": 1, "phases": {1: 1}, "sin": 1.0}]),
        20,
        lambda c, S: 0,
        pw=0,
    )


@given(st.lists(st.tuples(st.integers(1, 4), st.integers(-4, 4), st.sampled_from(["sin", "cos"])), max_size=6))
def test_any_list_of_terms(waves):
    check(phases(20, noise=0.3), 20, None, basis=[f"{function}({a}*p1{b:+}*p2)" for a, b, function in waves])


@given(st.integers(0, 1000), st.floats(-1e4, 1e4))
def test_wrapping_and_whole_turns_change_nothing(seed, shift):
    data = phases(50, seed)
    expected = infer(data, FS, window=25).coefficients()
    for same in (data % (2 * np.pi), np.angle(np.exp(1j * data)), data + 2 * np.pi * round(shift)):
        pd.testing.assert_frame_equal(infer(same, FS, window=25).coefficients(), expected, atol=1e-7)


def test_tiny_noise_beside_a_fast_frequency_is_measured():
    steps = 2 * np.pi * np.array([110, 277]) / 5000 + np.random.default_rng(1).normal(size=(10_000, 2)) * 1e-4
    noise = infer(np.cumsum(steps, axis=0), 5000, window=2).noise()
    np.testing.assert_allclose(noise[noise.a == noise.b].intensity, 1e-8 * 5000, rtol=0.05)
