"""Each piece of advice in a message is followed, and must lead to the right rate."""

import re

import numpy as np
import pandas as pd
import pytest

from phasebench.analysis import analyze
from phasebench.inference import InputError, find_rhythm

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")

FS = 100
TIME = np.arange(80 * FS) / FS


def noise(size, seed=0):
    return np.random.default_rng(seed).normal(scale=size, size=len(TIME))


def rate_of(signal, **options):
    other = np.cos(2 * np.pi * 0.93 * TIME + np.cumsum(noise(0.005, 1))) + noise(0.05, 2)
    fit = analyze({"A": signal, "B": other[: len(signal)]}, FS, order=1, **options).fit
    return fit.frequency().query("oscillator == 'A'").mean_hz.mean()


def offered_band(signal, about):
    (note,) = (note for note in find_rhythm(signal, FS).notes if about in note)
    found = re.search(r"give a band of ([\d.]+) to ([\d.]+) Hz", note)
    return found and (float(found[1]), float(found[2]))


def spikes(times, heights, widths):
    return (heights * np.exp(-(((TIME[:, None] - times) / widths) ** 2) / 2)).sum(axis=1) + noise(0.01)


def test_spikes_of_two_forms_that_come_evenly():
    second = np.arange(100) % 2
    times = np.cumsum(np.random.default_rng(3).normal(0.8, 0.01, 100))
    signal = spikes(times, np.where(second, -0.8, 1), 0.015)
    assert rate_of(signal, band={"A": offered_band(signal, "take turns")}) == pytest.approx(1.25, rel=0.01)


@pytest.mark.parametrize("every", [2, 3])
def test_no_band_is_offered_for_frequent_ectopic_beats(every):
    odd = np.arange(100) % every == 1
    times = np.cumsum(np.random.default_rng(3).normal(0.8, 0.01, 100)) - 0.24 * odd
    signal = spikes(times, np.where(odd, -1.3, 1), np.where(odd, 0.04, 0.012))
    notes = " ".join(find_rhythm(signal, FS).notes)
    assert "give a band" not in notes
    assert notes


def test_a_short_record_that_repeats_after_two_waves():
    angle = 2 * np.pi * 1.2 * TIME[:700]
    signal = np.cos(angle) + 0.3 * np.cos(angle / 2) + noise(0.02)[:700]
    assert rate_of(signal, band={"A": offered_band(signal, "repeats")}) == pytest.approx(1.2, rel=0.01)


def test_a_signal_that_is_clipped_in_most_of_the_record():
    wave = np.cos(2 * np.pi * 1.1 * TIME) + noise(0.01)
    signal = np.clip(wave * np.where(TIME % 20 < 11, 2, 0.9), -1, 1)
    assert rate_of(signal, keep=["clipped"]) == pytest.approx(1.1, rel=0.005)


def test_uneven_times():
    times = np.delete(TIME, np.random.default_rng(4).choice(np.arange(1, 7999), 1500, replace=False))
    waves = np.cos(2 * np.pi * np.outer(times, [1.1, 0.43])) + noise(0.03)[: len(times), None] * [1, 0]
    table = pd.DataFrame({"time (s)": times, "A": waves[:, 0], "B": waves[:, 1] + noise(0.03, 5)[: len(times)]})
    with pytest.raises(InputError, match="resample"):
        analyze(table)
    rates = analyze(table, times="resample", order=1).fit.frequency().groupby("oscillator").mean_hz.mean()
    assert rates.tolist() == pytest.approx([1.1, 0.43], rel=0.005)


def test_equally_many_events_in_each_column():
    table = pd.DataFrame(
        np.cumsum(np.random.default_rng(5).normal([0.8, 0.9], 0.01, (150, 2)), axis=0), columns=[*"AB"]
    )
    with pytest.raises(InputError, match="events"):
        analyze(table)
    rates = analyze(table, input="events").fit.frequency().groupby("oscillator").mean_hz.mean()
    assert rates.tolist() == pytest.approx([1 / 0.8, 1 / 0.9], rel=0.005)


def test_a_train_that_is_named_like_a_rate(tmp_path):
    trains = {name: 1.0 * (np.diff(TIME * rate // 1, prepend=0) > 0) for name, rate in {"SR": 1.13, "B": 0.41}.items()}
    np.savez(tmp_path / "trains.npz", fs=FS, **trains)
    rates = analyze(tmp_path / "trains.npz").fit.frequency().groupby("oscillator").mean_hz.mean()
    assert rates.to_dict() == pytest.approx({"SR": 1.13, "B": 0.41}, rel=0.005)
