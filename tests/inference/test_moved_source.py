"""The calibration of a link on its own record, and the test over that whole record."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasebench.analysis import analyze
from phasebench.inference import Stream, extract_phase, infer, infer_events, infer_signals
from phasebench.inference.conclude.link_test import in_any_window
from phasebench.inference.conclude.moved import MovedSource, chance_for_a_while
from phasebench.simulators import simulate
from phasebench.simulators.observation import event_times
from support import breath_and_heart, phases, shared

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")

FS = 20


def by_pair(table):
    return table.set_index(["source", "target"])


def turns(count, wander, rng):
    return np.exp(1j * np.cumsum(1.3 + wander * rng.normal(size=(count, 1)), axis=0))


@settings(max_examples=20)
@given(st.integers(3, 40), st.floats(0, 2), st.integers(0, 100))
def test_the_variance_is_that_of_every_move_made_one_by_one(count, wander, seed):
    rng = np.random.default_rng(seed)
    source, scores = turns(count, wander, rng), rng.normal(size=(count, 1)) + 1j * rng.normal(size=(count, 1))
    padded = np.pad(source[:, 0], count)
    sums = [np.sum(scores[:, 0] / source[:, 0] * padded[move : move + count]) for move in range(2 * count + 1)]
    assert MovedSource(source).variance(scores, np.inf)[0] == pytest.approx(np.sum(np.abs(sums) ** 2) / count)


@pytest.mark.parametrize("wander", [0, 0.4, 3])
@pytest.mark.parametrize("reach", [1, 6, np.inf])
def test_its_mean_and_freedom_under_the_model(wander, reach):
    rng = np.random.default_rng(0)
    source, shares = turns(40, wander, rng), rng.dirichlet(np.full(40, 3))
    scores = rng.normal(size=(40, 8000)) * np.sqrt(shares)[:, None]
    drawn = MovedSource(source).variance(scores - shares[:, None] * scores.sum(axis=0), reach)
    mean, freedom = MovedSource(source).under_the_model(shares, reach)
    assert mean[0] == pytest.approx(drawn.mean(), rel=0.04)
    assert freedom[0] == pytest.approx(2 * drawn.mean() ** 2 / drawn.var(), rel=0.12)


@pytest.mark.parametrize("gap", [0, 12])
def test_scores_that_know_nothing_of_the_source_seldom_beat_every_move(gap):
    def wins(seed, size):
        rng = np.random.default_rng(seed)
        source, own = turns(50, 0.4, rng), turns(50, 0.4, rng)
        scores = source * own.conj() + rng.normal(size=(50, 1)) / 2
        scores[10:22] += size
        source[30 : 30 + gap] = scores[30 : 30 + gap] = 0
        return chance_for_a_while(source, scores, np.full(50, 0.02), 6) <= 0.02

    assert np.mean([wins(seed, 0) for seed in range(200)]) <= 0.05
    assert np.mean([wins(seed, 5) for seed in range(20)]) >= 0.8


def breaths(rng):
    """Its rate keeps to one of three levels for a while, as under a ventilator that is now and then reset."""
    rates = np.repeat(rng.choice([0.26, 0.3, 0.34], 40), rng.integers(15 * FS, 70 * FS, 40))[: 600 * FS]
    return rng.uniform(0, 7) + np.cumsum(2 * np.pi * rates / FS + rng.normal(scale=0.002, size=len(rates)))


def heart_beside(seed, is_its_own):
    rng = np.random.default_rng(seed)
    own, strangers = breaths(rng), breaths(rng)
    heart = np.cumsum((2 * np.pi * 1.2 + 0.15 * np.sin(own)) / FS + rng.normal(scale=0.02, size=len(own)))
    lung = own if is_its_own else strangers
    return infer_events({"heart": event_times(heart, FS, 0.02, rng), "lung": event_times(lung, FS, 0.02, rng)})


@pytest.mark.slow
def test_a_heart_that_follows_its_own_breathing_does_not_follow_a_strangers():
    own, strangers = (
        pd.concat(heart_beside(seed, is_its_own).links() for seed in range(count)).query("source == 'lung'")
        for is_its_own, count in ((True, 5), (False, 40))
    )
    assert own.significant.all() and strangers.significant.sum() <= 4
    assert strangers["flags"].str.contains("own_rhythm").sum() >= 8


@pytest.mark.slow
def test_phases_whose_white_noise_hides_a_rhythm_at_the_beat():
    def record(seed):
        data = phases(600, seed, FS, frequency_hz=[1, 1.3], noise=0.05, couplings=[])
        own = phases(600, 100 + seed, FS, frequency_hz=[0.3], noise=0.1, couplings=[])[:, 0]
        return data + np.outer(0.15 * np.sin(own), [1, 0])

    def false_share(propagation):
        tables = (infer(record(seed), FS, 50, order=1, propagation=propagation).coupling() for seed in range(12))
        return pd.concat(tables).query("target == '1'").significant.mean()

    assert false_share("none") > 0.2 and false_share("auto") < 0.08


def test_the_whole_record_finds_a_link_that_few_windows_do_and_not_its_reverse():
    link = [{"target": 2, "phases": {1: 1}, "sin": 0.06}]
    data = phases(1500, 0, FS, frequency_hz=[1, 1.4], noise=0.05, couplings=link)
    fit = infer(data, FS)
    assert by_pair(fit.links()).significant.to_dict() == {("1", "2"): True, ("2", "1"): False}
    assert infer(data, FS, propagation="none").coupling().query("source == '1'").significant.mean() < 0.5


def test_the_whole_record_finds_a_link_that_acts_for_a_while():
    burst = {"kind": "steps", "times": [0, 400, 600], "values": [0, 0.5, 0]}
    data = phases(
        1500, 0, FS, frequency_hz=[1, 1.4], noise=0.1, couplings=[{"target": 2, "phases": {1: 1}, "sin": burst}]
    )
    links = by_pair(infer(data, FS).links())
    assert links.p_value["1", "2"] < 1e-6 and not links["flags"]["1", "2"]


@pytest.mark.slow
def test_a_brief_link_from_a_quiet_source_is_not_taken_for_a_rhythm_of_the_target():
    link = [
        {"target": 2, "phases": {1: 1, 2: -1}, "sin": {"kind": "steps", "times": [0, 400, 550], "values": [0, 0.3, 0]}}
    ]
    fits = [
        infer(phases(1000, seed, FS, frequency_hz=[1, 1.4], noise=0.025, couplings=link), FS, 50) for seed in range(8)
    ]
    links = pd.concat(fit.links() for fit in fits).query("source == '1'")
    assert links.significant.all() and (links["flags"] == "").all()


@pytest.mark.parametrize("propagation", ["auto", "none"])
@pytest.mark.slow
def test_the_whole_record_holds_its_level(propagation):
    fits = (infer(phases(200, seed, FS, couplings=[]), FS, 20, propagation=propagation) for seed in range(100))
    assert 0.01 <= pd.concat(fit.links() for fit in fits).significant.mean() <= 0.08


@pytest.mark.slow
def test_a_test_that_cannot_be_checked_on_the_record_says_so():
    def flags(fit):
        return by_pair(fit.links())["flags"].tolist()

    long, regular = phases(600, 0, FS, noise=0.2), phases(600, 0, FS, noise=[1e-4, 0.2])
    assert flags(infer(long, FS)) == ["", ""]
    assert flags(infer(regular, FS)) == ["uncalibrated", ""]
    for fit in (infer(long[: 30 * FS], FS), infer(long, FS, propagation="none"), Stream(FS).feed(long)):
        assert flags(fit) == ["uncalibrated"] * 2
    assert Stream(FS).feed(long[:10]).links().p_value.isna().all()


@pytest.mark.slow
def test_paced_breathing_locks_the_heart_with_support_whatever_the_link_back_shows():
    run = simulate("cardiorespiratory", seed=5)
    locked = analyze(run.signals, run.fs, surrogates=0).tables["sync"].query("locked")
    assert len(locked) > 20 and locked.supported.all()


def test_simes_steps_over_windows_with_no_test():
    p_values = np.array([[0.02, np.nan], [np.nan, np.nan], [0.03, np.nan], [0.9, np.nan]])
    np.testing.assert_allclose(in_any_window(p_values), [0.045, np.nan])


@pytest.mark.slow
def test_a_pulse_that_shows_in_the_breathing_is_no_link():
    heart, lung = phases(600, 0, 50, frequency_hz=[1.3, 0.25], noise=[0.02, 0.01], couplings=[]).T
    belt = (
        np.cos(lung)
        + 0.03 * np.cos(heart) * (1 + 0.6 * np.sin(2 * lung))
        + 0.005 * np.random.default_rng(0).normal(size=len(lung))
    )
    test = by_pair(infer_signals({"ecg": np.exp(100 * (np.cos(heart) - 1)), "belt": belt}, 50).links()).loc[
        "ecg", "belt"
    ]
    assert test.significant and "crosstalk" in test["flags"]


def test_the_tests_of_a_real_belt_do_not_hang_on_rounding():
    recording = pd.read_csv(shared("recordings/resting_100hz.csv"))
    first, *others = (analyze(recording * (1 + k * 1e-13), 100, surrogates=0).fit.links().p_value for k in range(3))
    np.testing.assert_allclose(others, [first] * 2, rtol=0.01)


def test_real_breathing_acts_on_its_heart_and_not_once_it_is_moved():
    recording = pd.read_csv(shared("recordings/resting_100hz.csv"))
    fit = analyze(recording, 100, surrogates=0).fit
    assert fit.coupling().query("source == 'RSP'").significant.sum() >= 4
    assert by_pair(fit.links()).significant.to_dict() == {("RSP", "ECG"): True, ("ECG", "RSP"): False}
    moved = (recording.assign(RSP=np.roll(recording.RSP, 100 * seconds)) for seconds in (70, 100, 140, 180, 210))
    windows = pd.concat(analyze(table, 100, surrogates=0).fit.coupling() for table in moved)
    assert windows.significant.sum() <= 0.12 * windows.p_value.count()


def links_from_strangers(duration, rates, strength=0.5):
    """From each subject's breathing to the next one's heart, which follows its own."""
    records = [
        breath_and_heart(duration, 2000 + k, strength=strength, rate=rate)[0][::2] for k, rate in enumerate(rates)
    ]
    pairs = zip(records, records[1:] + records[:1], strict=True)
    return pd.DataFrame([infer(np.column_stack([a[:, 0], b[:, 1]]), 25).links().iloc[0] for a, b in pairs])


def test_short_records_of_strangers_with_one_rate_are_flagged():
    assert links_from_strangers(150, [0.29] * 6)["flags"].str.contains("uncalibrated").all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("duration", "rates", "strength"),
    [(2400, (0.2, 0.35), 0.5), (2400, (0.29, 0.29), 0.5), (2400, (0.29, 0.29), 0.1), (600, (0.29, 0.29), 0.5)],
)
def test_long_records_of_strangers_hold_the_level(duration, rates, strength):
    """A rhythm of 0.5 rad/s colours the residuals, and one of 0.1 hides in their white noise."""
    share = links_from_strangers(duration, np.random.default_rng(0).uniform(*rates, 200), strength).significant.mean()
    print(f"{share:.1%} of links are false")
    assert share <= 0.07


@pytest.mark.parametrize("seed", range(2))
def test_ten_minutes_of_filtered_phases_are_enough_to_move_their_source(seed):
    signals = breath_and_heart(600, seed, strength=0.3)[1]
    fit = infer(np.column_stack([extract_phase(signal, 50) for signal in signals.T]), 50)
    links = by_pair(fit.links())
    assert links.significant.tolist() == [True, False] and not links["flags"]["1", "2"]
