"""`validate`, on records whose truth and whose faults are known."""

import json

import numpy as np
import pandas as pd
import pytest

from phasebench.analysis import analyze
from phasebench.analysis.replay import read_replay
from phasebench.evaluation import validate
from phasebench.evaluation.studies.twins import _wrong_record
from phasebench.evaluation.twins.records import shifted
from phasebench.evaluation.twins.subject import subject_of
from phasebench.evaluation.twins.verdict import goodness_of_fit
from phasebench.inference import Stream, infer, infer_events, infer_signals, infer_states
from phasebench.simulators import simulate
from support import breath_and_heart, passings, phases

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")
ONE_WAY = {"frequency_hz": [0.8, 1.1], "couplings": [{"target": 2, "phases": {1: 1, 2: -1}, "sin": 0.4}]}


def pair(seed=0, duration=100, **changes):
    return pd.DataFrame(phases(duration, seed, 20, **ONE_WAY | changes), columns=["=a", "<b>"])


def test_a_real_link_has_power_and_an_absent_one_a_bound(tmp_path):
    check = validate(infer(pair(), 20), 8, rivals=["plv"], strangers=[infer(pair(1), 20)], cores=1)
    real, absent = check.links.to_dict("records")
    assert check.fits and (real["power"], absent["strength"]) == (1, 0) and abs(real["bias"]) < 0.04
    assert real["coverage"] > 0.8 and max(real["false_alarms"], absent["false_alarms"], real["stranger_alarms"]) <= 0.25
    # In theory a known wave needs 3.1 standard errors, and a test among several waves somewhat more.
    assert 3 < absent["smallest"] / (2 * 0.05 / 100) ** 0.5 < 8 and "There is no link above" in " ".join(check.findings)
    index = check.rivals.query("method == 'plv'")
    assert index.false_alarms.iloc[1] > 0.7 > index.false_alarms.iloc[0]  # It cannot tell the link from its reverse.
    page = check.save(tmp_path).read_text()
    assert "<b>" not in page.replace("<b>.", "") and page.count("<img") == 2 and "For your methods section" in page
    assert (tmp_path / "links.csv").read_text().splitlines()[1].startswith("'=a,")


def test_the_verdict_holds_its_level_on_any_measures_and_names_what_differs():
    rng = np.random.default_rng(0)

    def record(shift=0):
        return {"tails": {"a": rng.exponential() + shift}, "serial": {"a": rng.standard_t(3), "b": rng.normal()}}

    assert (
        0.015 < np.mean([not goodness_of_fit(record(), [record() for _ in range(19)]).fits for _ in range(150)]) < 0.1
    )
    assert goodness_of_fit(record(500), [record() for _ in range(18)]) is None
    (sentence,) = goodness_of_fit(record(500), [record() for _ in range(19)]).differences()
    assert sentence.startswith("The residuals of a have heavier tails than in the twins. That puts in doubt")


@pytest.mark.parametrize("kind", ["phases", "events"])
@pytest.mark.parametrize("fault", ["Chaotic cycle lengths", "Heavy-tailed jumps", "A link that the fit was denied"])
@pytest.mark.slow
def test_a_wrong_model_is_rejected(kind, fault):
    assert _wrong_record(kind, fault, 77) is True


def test_a_locked_pair_gets_a_reason_and_the_shifted_channels(tmp_path):
    locked = pair(frequency_hz=[1, 1.02], noise=1e-4)
    check = validate(infer(locked, 20), 4, cores=1)
    assert check.fits is None and check.links.power.isna().all() and "keep step" in check.findings[0]
    assert "shifted" in set(pd.read_csv(check.save(tmp_path).with_name("twins.csv")).world)
    with pytest.raises(ValueError, match="nothing to draw"):
        check.plot()


def given_as(kind):
    true, signals = breath_and_heart(120)
    pulses = np.arange(0, 121, 1 / 0.29)
    trials = np.array([phases(20, seed, 20, **ONE_WAY).T for seed in range(6)])
    return {
        "signals": lambda: infer_signals(signals, 50, [(0.15, 0.5), None]),
        "events": lambda: infer_events([passings(phase) for phase in true.T]),
        "beats": lambda: analyze({"A": signals[:, 0]}, 50, events={"B": passings(true[:, 1])}),
        "filtered": lambda: analyze(signals, 50, phase="hilbert", window=60),
        "drive": lambda: analyze({"B": true[:, 1]}, 50, drivers={"pump": pulses}),
        "trials": lambda: infer(trials, 20),
        "rule": lambda: infer(pair(), 20, window=25, propagation="paper", order=1),
        "network": lambda: infer(phases(100, 0, 20, **ONE_WAY | {"frequency_hz": [0.8, 1.1, 1.47]}), 20),
    }[kind]()


@pytest.mark.parametrize("kind", ["signals", "events", "beats", "filtered", "drive", "trials", "rule", "network"])
@pytest.mark.slow
def test_every_kind_of_record_has_twins_that_can_be_analysed(kind, tmp_path):
    check = validate(given_as(kind), 2, cores=1)
    assert not [outcome["error"] for outcome in check._checked.outcomes if outcome["error"]]
    assert check.fits is not None and check.links.coverage.notna().all() and check.save(tmp_path).exists()
    assert check.links.shifted_alarms.isna().all() == (kind in ("drive", "trials"))
    assert kind in ("drive", "filtered") or check.links.power.iloc[0] > 0.8


@pytest.mark.slow
def test_states_have_no_twins_and_are_shifted_whole():
    signals = simulate("v1_oscillators", "van der Pol", changes={"sampling.duration": 150}).signals
    check = validate(infer_states({"a": signals.iloc[:, :2], "b": signals.iloc[:, 2:]}, 40), 2, cores=1)
    assert "several variables" in check.findings[0] and check.links.shifted_alarms.notna().all()


def test_the_stored_record_gives_the_same_fit_and_a_shift_keeps_each_channel(tmp_path):
    data = pair()
    data.iloc[300:340, 0] = np.nan
    result = analyze(data, 20, window=25, absent=[("<b>", "=a")], surrogates=0)
    result._fitted.replay.save(tmp_path / "record.npz")
    pd.testing.assert_frame_equal(subject_of(tmp_path).fit.coupling(), result.fit.coupling())
    first, second = (choice.channel for choice in shifted(read_replay(tmp_path / "record.npz"), 0.5).choices.values())
    np.testing.assert_array_equal(first.values, data["=a"])
    np.testing.assert_array_equal(second.values, np.roll(data["<b>"], 1000))
    assert (first.breaks, second.breaks) == ((), (1000,))


@pytest.mark.slow
def test_the_command_takes_a_folder_and_goes_on_from_the_twins_that_are_done(tmp_path, command):
    result = analyze(pair(), 20, surrogates=0, out=tmp_path / "a")
    code, said = command("validate", tmp_path / "a", "--replicates", 20)
    assert code == 0 and "The model describes the data" in said
    done = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.done.json")}
    here = validate(result, 20, cores=1).links
    np.testing.assert_allclose(pd.read_csv(tmp_path / "a/validation/links.csv").smallest, here.smallest)
    validate(tmp_path / "a", 30, out=tmp_path / "a/validation")
    assert all(path.stat().st_mtime_ns == then for path, then in done.items())
    assert json.loads((tmp_path / "a/validation/manifest.json").read_text())["twins"] == 30


def test_what_cannot_be_validated_is_refused_with_its_cause(tmp_path):
    fit = infer(pair(), 20)
    (tmp_path / "old").mkdir()
    (tmp_path / "old/coupling.csv").touch()
    (tmp_path / "bad").mkdir()
    (tmp_path / "bad/record.npz").write_text("cut short")
    for given, options, words in (
        (pair(), {}, "give a fit, an analysis or the folder"),
        (tmp_path, {}, "is not the folder"),
        (tmp_path / "old", {}, "analyse the recording again"),
        (tmp_path / "bad", {}, "is damaged"),
        (Stream(20).feed(pair()), {}, "a stream does not keep"),
        (fit, {"replicates": 0}, "replicates"),
        (fit, {"rivals": ["papr"]}, "Did you mean 'paper'"),
        (fit, {"rivals": ["paper_tuned"]}, "tuned with the truth"),
        (fit, {"strangers": [fit]}, "the recording itself"),
        (fit, {"strangers": [infer(pair(1).to_numpy(), 20)]}, "must hold the oscillators"),
        (fit, {"out": tmp_path / "old/coupling.csv"}, "is a file"),
    ):
        with pytest.raises(ValueError, match=words):
            validate(given, **options)
