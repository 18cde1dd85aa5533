"""`infer_events`, on the times at which the simulator's phases pass zero."""

import numpy as np
import pandas as pd
import pytest

from phasebench.inference import InputError, infer, infer_events, phase_from_events
from support import FS, phases

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")
ARRHYTHMIA = [{"target": 1, "phases": {2: 1}, "sin": 0.35}]


def events(couplings=ARRHYTHMIA, duration=900, seed=0, rates=(1.15, 0.28)):
    data = np.maximum.accumulate(phases(duration, seed, frequency_hz=list(rates), couplings=couplings, noise=0.01))
    time = np.arange(len(data)) / FS
    return [np.interp(2 * np.pi * np.arange(p[0] // (2 * np.pi) + 1, p[-1] / (2 * np.pi)), p, time) for p in data.T]


def strength(fit, source="2"):
    return fit.coupling().query("source == @source").strength.mean()


def test_the_intervals_give_the_strength_that_straight_lines_lose():
    link = [{"target": 1, "phases": {2: 1}, "sin": 0.35}]
    times = events(link, rates=(1.15, 0.43))
    lines = np.column_stack([phase_from_events(own, FS, 900 * FS) for own in times])
    assert strength(infer(lines, FS, basis=["p2"])) < 0.25
    assert strength(infer_events(times)) == pytest.approx(0.35, rel=0.1)


def test_rows_say_what_events_cannot_show():
    table = infer_events(events()).coupling()
    assert table["flags"].str.contains("per_cycle").all()
    assert table.query("source == '2'").significant.all()
    assert table.query("source == '1'").significant.mean() <= 0.2


def test_a_known_form_gives_its_true_size():
    times = events([{"target": 1, "phases": {1: 1, 2: -1}, "sin": 0.35}])
    assert strength(infer_events(times)) < 0.2
    assert strength(infer_events(times, basis=["p1-p2"])) == pytest.approx(0.35, rel=0.15)


def test_missed_and_false_events_are_left_out():
    beats, breaths = events()
    beats = np.sort([*np.delete(beats, np.arange(30, 1000, 61)), *(beats[50::97] + 0.3)])
    table = pd.DataFrame({"1": pd.Series(beats), "2": pd.Series(breaths)})
    assert strength(infer_events(table)) == pytest.approx(0.35, rel=0.1)


@pytest.mark.parametrize("rate", [1.0, {"kind": "ramp", "times": [0, 16], "values": [0.8, 1.2]}])
@pytest.mark.slow
def test_short_records_hold_the_level(rate):
    table = pd.concat(infer_events(events([], 16, seed, (rate, 1.35))).coupling() for seed in range(60))
    assert table.p_value.notna().mean() > 0.9
    assert table.significant.mean() <= 0.1


def test_a_metronome_drives_and_is_not_driven():
    data = phases(600, frequency_hz=[1.15, 0.25], couplings=ARRHYTHMIA, noise=[0.01, 0])[:, 0]
    beats = np.interp(
        2 * np.pi * np.arange(data[0] // (2 * np.pi) + 1, data[-1] / (2 * np.pi)), data, np.arange(len(data))
    )
    fit = infer_events([beats / FS, np.arange(0.0, 600, 4)])
    assert strength(fit) == pytest.approx(0.35, rel=0.1)
    assert not fit.coupling().query("source == '1'").significant.any()


def test_a_network():
    chain = [{"target": 2, "phases": {1: 1, 2: -1}, "sin": 0.3}, {"target": 3, "phases": {2: 1, 3: -1}, "sin": 0.3}]
    fit = infer_events(events(chain, rates=(1, 1.17, 1.43)))
    found = fit.coupling().groupby(["source", "target"]).significant
    assert set(found.mean().loc[lambda share: share > 0.3].index) == {("1", "2"), ("2", "3")}
    assert fit.links().query("significant")[["source", "target"]].values.tolist() == [["1", "2"], ["2", "3"]]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([np.arange(99.0), [3, 2, 1]], "events of '2' must be three or more rising"),
        ({"a": np.arange(99.0), "b": [1, 2, 3, 4]}, "'b': it has 0 whole cycles"),
        ([np.arange(99.0), 1.7e9 + np.arange(99.0)], "count the time from the start"),
        ([np.arange(99.0), 500 + np.arange(99.0)], "no time at which every oscillator"),
    ],
)
def test_clear_errors(given, message):
    with pytest.raises(InputError, match=message):
        infer_events(given)
