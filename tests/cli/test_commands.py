import json
import re

import numpy as np
import pandas as pd
import pytest

from phasebench.evaluation.configuration.profile import load_profile
from phasebench.evaluation.workflow.plan import scenario_plan
from phasebench.evaluation.workflow.stages.simulate import simulated_data
from phasebench.inference import infer
from support import FS, bedside_record, phases, shared


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = pd.DataFrame(phases(100), columns=["A", "B"])
    table.to_csv("phases.csv", index=False)
    np.cos(table).to_csv("signals.csv", index=False)
    np.degrees(table).to_csv("degrees.csv", index=False)
    table.assign(B=np.cos(table.B), noise=np.random.default_rng(0).normal(size=5000)).to_csv("mixed.csv", index=False)
    return table


@pytest.mark.parametrize(
    ("variant", "flags", "words"),
    [
        ("default", "", "RESP drives ECG"),
        ("default", "--events ecg=bed.qrs", "RESP drives ECG"),
        ("default", "--phase wavelet", "RESP drives ECG"),
        ("uncoupled", "", "No coupling RESP → ECG is established"),
    ],
)
@pytest.mark.slow
def test_a_simulated_bedside_record(variant, flags, words, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file, truth = bedside_record(tmp_path, variant)
    code, said = command("analyze", file, *flags.split(), "--surrogates", 0, "--out", "o")
    assert code == 0 and words in said and "4 missing samples" in said
    assert "Note: per_cycle" not in said and ("wavelet" in flags or "call for no action" in said)
    rates = pd.read_csv("o/frequency.csv").groupby("oscillator").mean_hz.mean()
    np.testing.assert_allclose(rates, np.ptp(truth, axis=0) / 300 / (2 * np.pi), rtol=0.005)


def test_the_help_of_analyze_starts_with_the_common_options(command):
    said = command("analyze", "--help")[1]
    places = [said.index(text) for text in ("Common options:", "--channels", "Reading the file:", "The model:", "--pw")]
    assert places == sorted(places)


@pytest.mark.slow
def test_the_real_recording_in_two_steps(command, tmp_path):
    bands = ["--band", "MCL1=1.4:2.8", "--band", "RESP=0.15:0.6", "--phase", "wavelet"]
    code, said = command(
        "analyze", shared("recordings/03700181.hea"), "--channels", "MCL1,RESP", *bands, "--out", tmp_path
    )
    assert code == 0
    rates = pd.read_csv(tmp_path / "frequency.csv").pivot(index="time", columns="oscillator", values="mean_hz")
    assert rates.MCL1.mean() == pytest.approx(1226 / 600, abs=0.003)
    np.testing.assert_allclose(rates.RESP[:3], 0.30, atol=0.003)
    assert (pd.read_csv(tmp_path / "direction.csv")["index"] < 0).tolist() == [True] * 12
    assert "RESP drives MCL1" in said
    assert "hides most of any coupling MCL1 → RESP" in said
    assert "4 missing samples" in said


def test_the_findings_on_the_real_recording_agree_with_its_tables(command, tmp_path):
    code, said = command("analyze", shared("recordings/03700181.hea"), "--channels", "MCL1,RESP", "--out", tmp_path)
    assert code == 0
    hits = pd.read_csv(tmp_path / "coupling.csv").query("source == 'RESP'").significant.sum()
    assert hits >= 9 and f"The coupling RESP → MCL1 is significant in {hits} of 12 windows" in said
    assert "No coupling MCL1 → RESP is established" in said  # The patient is on a ventilator.
    assert "MCL1 drives" not in said
    passed = pd.read_csv(tmp_path / "surrogates.csv").query("source == 'RESP'").significant.sum()
    assert passed < 6
    assert f"The surrogate threshold is passed by RESP → MCL1 in {passed or 'none'} of 12 windows. That test" in said
    assert (pd.read_csv(tmp_path / "coupling.csv").query("not significant").low == 0).all()


def test_analyze_writes_the_tables_of_infer(command, files):
    np.savetxt("diffusion.txt", 0.01 * np.eye(8))
    options = ["--window", 20, "--step", 25, "--basis", "p1-p2,sin(p2)", "--diffusion", "diffusion.txt"]
    assert (
        command(
            "analyze", "phases.csv", "--fs", FS, "--channels", "b,a", *options, "--varying", "B:const", "--out", "o"
        )[0]
        == 0
    )
    fit = infer(
        files[["B", "A"]], FS, 20, 25, basis=["p1-p2", "sin(p2)"], diffusion=0.01 * np.eye(8), varying=["B:const"]
    )
    for name in ("coefficients", "noise", "frequency", "coupling", "direction", "windows"):
        expected = getattr(fit, name)().drop(columns="flags")
        pd.testing.assert_frame_equal(pd.read_csv(f"o/{name}.csv").drop(columns="flags"), expected, check_dtype=False)


def test_names_stay_text(command, files, tmp_path):
    files.set_axis(["=cmd()", "<script>$\\x{$"], axis=1).to_csv("odd.csv", index=False)
    assert command("analyze", "odd.csv", "--fs", FS, "--window", 100, "--out", "o")[0] == 0
    assert "<script>" not in (tmp_path / "o/report.html").read_text()
    assert pd.read_csv("o/frequency.csv").oscillator[0] == "'=cmd()"


@pytest.mark.slow
def test_locked_phases_give_a_report_that_claims_no_direction(command, files):
    locking = [{"target": 2, "phases": {1: 1, 2: -1}, "sin": 1.5}]
    np.savetxt("locked.txt", phases(frequency_hz=[1, 1.05], couplings=locking, noise=0.01))
    code, said = command("analyze", "locked.txt", "--fs", FS, "--out", "o")
    assert code == 0
    assert (
        "cannot be measured while the two keep step" in said
        and "drives" not in said
        and "unidentifiable in 4 of 4" in said
    )
    assert "are locked at 1:1 in 4 of 4 windows" in said
    assert pd.read_csv("o/indices.csv").query("name == 'coherence'").value.min() > 0.99


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("analyze nothing.csv", "no file"),
        ("analyze .", "is a folder"),
        ("analyze mixed.csv --fs 50 --channels A,B", "'A' looks like a phase and 'B' does not"),
        ("analyze mixed.csv --fs 50 --channels B,noise", "give --band noise=LOW:HIGH"),
        ("analyze mixed.csv --fs 50 --channels B,noise --band noise=1:2", "no clear oscillation.*cannot be analysed"),
        ("analyze signals.csv --fs 50 --phase fourier", "one of wavelet"),
        ("analyze signals.csv --fs 50 --events A=nothing.txt", "no file"),
        ("analyze signals.csv --fs 50 --band A=1-2", "NAME=LOW:HIGH"),
        ("analyze signals.csv --fs 50 --band A=1:2 --band B=2:40", "channel 'B'.*half the sampling rate"),
        ("analyze signals.csv --fs 50 --band A=1:2 --band B=2:4 --input phases", "--band is for signals"),
        ("analyze degrees.csv --fs 50", "give --input degrees"),
        ("analyze phases.csv --fs 50 --channels A,C", "unknown channel 'C'"),
        ("analyze phases.csv --fs 50 --channels A,A", "two or more different"),
        ("analyze phases.csv --fs 50 --window 500", "longer than the data"),
        ("analyze phases.csv --fs 50 --diffusion nothing.csv", "nothing.csv"),
        ("analyze phases.csv --fs fast", "--fs"),
        ("analyze phases.csv --fs 50 --ratio 1/4", "such as '1:4'"),
        ("simulate tracking", "unknown scenario"),
        ("simulate stationary --variant mild", "weak, strong"),
        ("run --profile quik", "Did you mean 'quick'"),
        ("run --method moda", "unknown method"),
    ],
)
def test_bad_input_exits_with_2_and_writes_nothing(command, files, tmp_path, line, message):
    code, said = command(*line.split(), "--out", "o")
    assert code == 2
    assert re.search(message, said), said
    assert not (tmp_path / "o").exists()


@pytest.mark.parametrize("line", ["analyze phases.csv --fs 50", "run --scenario stationary"])
def test_a_users_own_files_are_not_overwritten(command, files, tmp_path, line):
    (tmp_path / "report.html").write_text("mine")
    code, said = command(*line.split(), "--out", ".")
    assert (code, (tmp_path / "report.html").read_text()) == (2, "mine")
    assert "already holds report.html" in said


@pytest.mark.slow
def test_simulate_gives_a_runs_replicate_which_analyze_recovers(command, tmp_path):
    assert command("simulate", "stationary", "--seed", 3, "--out", tmp_path / "s")[0] == 0
    written = pd.read_csv(tmp_path / "s/phases.csv")[["1", "2"]]
    np.testing.assert_allclose(written, simulated_data(scenario_plan(load_profile("quick"), "stationary"), "weak", 3))
    assert json.loads((tmp_path / "s/manifest.json").read_text())["replicate"] == 3

    assert command("analyze", tmp_path / "s/phases.csv", "--out", tmp_path / "s")[0] == 2
    assert "1 drives 2" in command("analyze", tmp_path / "s/phases.csv", "--out", tmp_path / "a")[1]
    truth, found = pd.read_csv(tmp_path / "s/true_coupling.csv"), pd.read_csv(tmp_path / "a/coupling.csv")
    np.testing.assert_allclose(found.strength, truth.strength, atol=0.08)


def test_list(command):
    code, said = command("list")
    assert code == 0
    assert all(word in said for word in ("poincare_tracking", "strong_hz", "covariance", "quick"))


@pytest.mark.slow
def test_a_network_is_reported_by_its_links(command, files):
    links = [{"target": 3, "phases": {1: 1, 2: -1}, "sin": 0.4}, {"target": 1, "phases": {2: 1}, "sin": 0.4}]
    pd.DataFrame(phases(frequency_hz=[1.1, 2.77, 0.6], couplings=links), columns=list("ABC")).to_csv(
        "three.csv", index=False
    )
    code, said = command(
        "analyze", "three.csv", "--fs", FS, "--order", "2,1", "--absent", "C:A", "--surrogates", 0, "--out", "o"
    )
    assert code == 0
    assert "2 (B → A, A+B → C)" in said
    assert pd.read_csv("o/coupling.csv").query("source == 'C' and target == 'A'").empty


@pytest.mark.slow
def test_degrees_and_uneven_times_give_the_clean_result_once_settled(command, files):
    timed = files.assign(time=np.arange(5000) / FS)
    timed.drop(index=[700, 2100]).to_csv("uneven.csv", index=False)
    assert "--times resample" in command("analyze", "uneven.csv", "--out", "o")[1]
    results = []
    for line in ("phases.csv --fs 50", "degrees.csv --fs 50 --input degrees", "uneven.csv --times resample"):
        assert command("analyze", *line.split(), "--surrogates", 0, "--out", "o")[0] == 0
        results.append(pd.read_csv("o/coupling.csv").strength)
    np.testing.assert_allclose(results[1], results[0], atol=1e-9)
    np.testing.assert_allclose(results[2], results[0], atol=1e-3)


@pytest.mark.slow
def test_the_real_recording_from_marked_beats(command, tmp_path):
    marks = f"mcl1={shared('recordings/03700181.sqrs')}"
    arguments = ["--channels", "mcl1,resp", "--events", marks, "--surrogates", 0, "--out", tmp_path]
    code, said = command("analyze", shared("recordings/03700181.hea"), *arguments)
    assert code == 0
    assert "RESP has 196 cycles" in said
    assert pd.read_csv(tmp_path / "frequency.csv").query("oscillator == 'MCL1'").mean_hz.between(2.0, 2.08).all()


@pytest.mark.slow
def test_heart_and_breathing_from_waveforms_alone(command, tmp_path):
    assert command("simulate", "cardiorespiratory", "--seed", 77, "--out", tmp_path / "s")[0] == 0
    arguments = ["--ratio", "2:8", "--ratio", "2:9", "--surrogates", 0, "--out", tmp_path / "a"]
    assert command("analyze", tmp_path / "s/signals.csv", *arguments)[0] == 0
    found, truth = pd.read_csv(tmp_path / "a/sync.csv"), pd.read_csv(tmp_path / "s/true_sync.csv")
    both = found.merge(truth, on=["time", "ratio"])
    assert (both.locked_x == both.locked_y).groupby(both.time).all().mean() >= 0.9
    assert (pd.read_csv(tmp_path / "a/direction.csv")["index"] < 0).mean() >= 0.95
