"""Paired intervals, against SciPy and against draws whose true gap is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import ttest_rel

from phasebench.evaluation.scoring.paired import gap, pooled


def cases(values):
    return {("s", str(k)): np.asarray(row, dtype=float) for k, row in enumerate(np.atleast_2d(values))}


def test_a_difference_of_means_has_the_paired_t_interval_and_leaves_out_what_one_side_lacks():
    a, b = np.random.default_rng(0).normal(size=(2, 9))
    assert gap(cases([*a, 5]), cases([*b, np.nan]), "mean")[1:] == pytest.approx(ttest_rel(a, b).confidence_interval())


@pytest.mark.parametrize("pooling", ["rms", "share"])
def test_the_interval_holds_the_true_gap_and_pairing_narrows_it(pooling):
    rng, held, widths = np.random.default_rng(1), [], []
    for _ in range(400):
        if pooling == "rms":
            hardness = rng.lognormal(0, 0.3, (3, 10))
            a, b, true = *(hardness * rng.lognormal(mean, 0.1, (3, 10)) for mean in (np.log(0.8), 0)), 0.8
        else:
            hardness = rng.uniform(size=(1, 50))
            a, b, true = hardness < 0.8, np.where(rng.uniform(size=(1, 50)) < 0.2, 1 - hardness, hardness) < 0.7, 0.1
        paired, apart = (gap(cases(a), cases(other), pooling) for other in (b, b[:, ::-1]))
        held.append(paired.low <= true <= paired.high)
        widths.append((paired.high - paired.low) / (apart.high - apart.low))
    assert 0.92 <= np.mean(held) <= 0.99 and np.median(widths) < 0.85


def test_a_few_replicates_that_agree_do_not_tell_two_shares_apart_and_many_do():
    assert gap(cases([1, 1]), cases([0.5, 0.5]), "share").low < 0 < gap(cases([1] * 30), cases([0.5] * 30), "share").low
    assert np.isnan(pooled(cases([[0.3], [0.4]]), "rms").low) and np.isnan(gap(cases([1]), cases([0]), "share").low)


@given(st.integers(0, 10**6), st.sampled_from(["rms", "share", "mean"]))
def test_a_gap_turns_round_with_its_sides(seed, pooling):
    a, b = map(cases, np.random.default_rng(seed).uniform(size=(2, 2, 5)))
    there, back = np.array(gap(a, b, pooling)), np.array(gap(b, a, pooling))[[0, 2, 1]]
    assert there == pytest.approx(1 / back if pooling == "rms" else -back) and there[1] <= there[0] <= there[2]
