"""The quick ways of doing a thing, each beside its plain definition."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import block_diag, solve_toeplitz
from scipy.signal import lfilter

from phasebench.inference.observe.likelihood import Observations
from phasebench.inference.observe.signals.whitening import whitening_filter
from phasebench.inference.observe.windows import Blocks
from phasebench.inference.rhythm.wavelet import MAX_JUMP, best_path

SEEDS = st.integers(0, 1000)


@settings(max_examples=20, deadline=None)
@given(SEEDS, st.integers(1, 3), st.integers(1, 18), st.sampled_from([0.0, 0.003, 0.3]))
def test_the_best_path_is_the_best_of_all_paths(seed, steps, bins, cost):
    gain = np.random.default_rng(seed).normal(size=(steps, bins))
    paths = np.array(list(itertools.product(range(bins), repeat=steps)))
    paths = paths[(np.abs(np.diff(paths)) <= MAX_JUMP).all(axis=1)]
    worth = gain[np.arange(steps), paths].sum(axis=1) - cost * (np.diff(paths) ** 2).sum(axis=1)
    assert best_path(gain, cost).tolist() == paths[worth.argmax()].tolist()


@pytest.mark.parametrize("recursion", [[1], [1, -0.6], [1, -0.9, 0.5, -0.2]])
def test_the_whitening_filter_solves_yule_and_walkers_equations_at_the_true_order(recursion):
    errors, order = lfilter([1], recursion, np.random.default_rng(0).normal(size=20_000)), len(recursion) - 1
    products = np.array([errors[lag:] @ errors[: len(errors) - lag] for lag in range(order + 1)])
    weights = solve_toeplitz(products[:-1], products[1:]) if order else np.empty(0)
    left = 1 - weights @ products[1:] / products[0]
    np.testing.assert_allclose(whitening_filter(errors, 10), np.append(1, -weights) / np.sqrt(left), atol=1e-9)


@pytest.mark.parametrize("errors", [np.ones(500), np.cos(np.arange(5000.0)), np.zeros(500), np.full(500, np.nan)])
def test_errors_with_no_noise_in_them_still_get_a_filter(errors):
    assert np.isfinite(whitening_filter(errors, 20)).all()


@settings(max_examples=30)
@given(SEEDS, st.lists(st.integers(1, 4), min_size=1, max_size=4))
def test_a_part_of_a_covariance_in_blocks_is_that_of_the_whole_matrix(seed, sizes):
    rng = np.random.default_rng(seed)
    blocks = tuple(rng.normal(size=(size, size)) for size in sizes)
    members = np.unique(rng.integers(sum(sizes), size=4))
    np.testing.assert_array_equal(Blocks(blocks).take(members), block_diag(*blocks)[np.ix_(members, members)])


def test_rotated_blocks_are_the_plain_products():
    rng = np.random.default_rng(0)
    J, rotation = rng.normal(size=(4, 6, 6)), block_diag(1, rng.normal(size=(2, 2)), rng.normal(size=(3, 3)))
    J = J + J.swapaxes(1, 2)
    np.testing.assert_allclose(Observations(J, J[:, 0]).rotated(rotation).J, rotation.T @ J @ rotation, atol=1e-12)
