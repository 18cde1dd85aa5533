import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasebench.simulators import simulate
from phasebench.simulators.random_schedules import Bursts, Chirp, OrnsteinUhlenbeck, Sawtooth, Telegraph

LONG = np.arange(0, 200_000, 2.0)
KINDS = [
    OrnsteinUhlenbeck(mean=1, sd=0.2, memory=50),
    Telegraph(low=0, high=1, dwell=50),
    Bursts(base=0.1, height=1, length=40, interval=100),
    Chirp(mean=1, amplitude=0.5, frequency_hz=(0.001, 0.01), over=500),
    Sawtooth(low=0, high=1, period=70),
]


def correlation(values, lag):
    return np.corrcoef(values[lag:], values[:-lag])[0, 1]


@pytest.mark.slow
def test_each_has_the_statistics_of_its_process():
    wander, telegraph, bursts, _, sawtooth = (kind.model_copy(update={"seed": 5}).at(LONG) for kind in KINDS)
    assert (wander.mean(), wander.std(), correlation(wander, 25)) == pytest.approx((1, 0.2, np.exp(-1)), rel=0.08)
    assert set(telegraph) == {0, 1} and correlation(telegraph, 25) == pytest.approx(np.exp(-2), abs=0.04)
    assert (bursts.min(), bursts.mean()) == pytest.approx((0.1, 0.1 + 40 / 2 / 100), rel=0.05)
    assert np.median(np.diff(sawtooth)) == pytest.approx(2 / 70) and np.ptp(sawtooth) > 0.95


def test_a_chirp_makes_as_many_cycles_as_its_sweep_holds():
    values = KINDS[3].at(np.arange(0, 1500, 0.5)) - 1
    assert np.count_nonzero(np.diff(np.sign(values))) / 2 == pytest.approx(0.0055 * 500 + 0.01 * 1000, abs=0.6)


@given(st.sampled_from(KINDS), st.integers(0, 999), st.integers(1, 4000))
def test_a_course_does_not_depend_on_how_it_is_asked_for(kind, seed, cut):
    schedule, times = kind.model_copy(update={"seed": seed}), np.arange(4001) * 5.0
    whole = schedule.at(times)
    np.testing.assert_allclose(np.append(schedule.at(times[:cut]), schedule.at(times[cut:])), whole)
    np.testing.assert_allclose(schedule.scaled(3).at(times), 3 * whole)


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.kind)
def test_each_replicate_draws_its_own_and_the_phase_follows_the_truth(kind):
    def run(seed, schedule):
        system = {"kind": "phase", "frequency_hz": [schedule.model_dump(), 1], "noise": 0}
        return simulate(
            {"system": system, "sampling": {"duration": 600, "fs": 10}, "scoring": {"step": 0.1}}, seed=seed
        )

    def course(own):
        return own.truth["frequency"].query("oscillator == '1'").natural_hz.to_numpy()

    first = run(0, kind)
    turned = first.phases["1"].to_numpy() - first.phases["1"].iloc[0]
    np.testing.assert_allclose(turned[1:] / (2 * np.pi), np.cumsum(course(first))[:-1] / 10, atol=0.5)
    assert np.array_equal(course(first), course(run(0, kind))) and not np.allclose(course(first), course(run(1, kind)))
    fixed = kind.model_copy(update={"seed": 3})
    assert np.array_equal(course(run(0, fixed)), course(run(1, fixed)))


def test_a_schedule_too_fast_to_draw_is_refused():
    with pytest.raises(ValueError, match="longer time scale"):
        OrnsteinUhlenbeck(mean=0, sd=1, memory=1e-6).at(LONG)
