"""Networks that are seen as signals: their links are followed in time, and every pair has a row."""

import numpy as np
import pytest

from phasebench.inference import infer_signals
from phasebench.inference.model.turns import window_for_turns
from phasebench.inference.observe.observers import observers_of
from phasebench.inference.observe.signals.rounds import first_tracks
from phasebench.inference.observe.signals.transfer import shown_share
from phasebench.inference.rhythm.extract import rhythm_of
from phasebench.simulators import simulate
from support import passings

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")
FS = 25


def test_one_slow_pair_among_many_does_not_lengthen_the_window():
    rates = np.array([1, 1.008, *np.linspace(1.3, 4, 10)])
    phases = 2 * np.pi * np.outer(np.arange(600 * FS) / FS, rates)
    chain = (np.eye(12, k=1) - np.eye(12))[:11].astype(np.intp)
    assert window_for_turns(phases, FS, chain, 50, 3, 0.1) == 50
    assert window_for_turns(phases, FS, chain, 50, 3) == window_for_turns(phases, FS, chain[:1], 50, 3, 0.1) == 600


@pytest.mark.parametrize(("kind", "hertz"), [("signal", 0.1), ("signal", 0.7), ("events", 0.3)])
def test_the_share_that_a_filter_shows_is_that_of_a_term_which_was_put_in(kind, hertz):
    rng, times, rate = np.random.default_rng(0), np.arange(1200 * FS) / FS, 2 * np.pi * hertz
    steady = 2 * np.pi * 1.3 * times + np.cumsum(rng.normal(scale=(0.02 / FS) ** 0.5, size=len(times)))
    noise = rng.normal(scale=0.4, size=len(times))

    def observer_of(phase):
        signal = np.cos(phase) + noise
        seen = (signal, rhythm_of(signal, FS, (0.9, 1.8), "model")) if kind == "signal" else passings(phase, FS)
        return observers_of({"a": seen}, (), 2)[0]["a"]

    alone, swung = observer_of(steady), observer_of(steady + 0.05 * np.sin(rate * times))
    (track,) = first_tracks([alone])
    swung.levels = alone.levels
    other = swung.follow(np.zeros((len(swung.times), 3)))
    change = swung.phase_at(other, times) - alone.phase_at(track, times)
    shown = 2 * abs(np.nanmean((change - np.nanmean(change)) * np.exp(1j * rate * times))) / 0.05
    assert shown_share(alone, track, np.array([rate]))[0] == pytest.approx(shown, rel=0.25)
    assert (shown < 0.6) == (hertz == 0.7)


@pytest.mark.slow
def test_the_links_of_many_signals_are_followed_as_they_switch():
    record = simulate("network_signals", seed=3, changes={"system.size": 32})
    fit = infer_signals(record.signals, record.fs)
    truth = record.truth["coupling"].rename(columns={"strength": "true"})[["time", "source", "target", "true"]]
    table = fit.coupling().merge(truth, how="left").fillna({"true": 0})
    real = table["true"] > 0
    assert len(fit.times) == 12 and len(table) == 12 * 32 * 31 and real.sum() == 12 * 64
    assert 2 * (real & table.significant).sum() / (real.sum() + table.significant.sum()) > 0.9
    left_out = table[table.strength == 0]
    assert (left_out.p_value <= 0.05).mean() < 0.06 and left_out.high.between(0.02, 0.2).mean() > 0.95
