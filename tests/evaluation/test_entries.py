"""Records go out with no truth, and answers come back to the scores of a run."""

import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat

from phasebench.evaluation import export_tasks, run_benchmark, score_answers
from phasebench.evaluation.configuration.profile import load_profile
from phasebench.evaluation.quantities.estimates import on_grid
from phasebench.evaluation.quantities.truth import true_quantities
from phasebench.evaluation.report.answers import problems, review
from phasebench.evaluation.scoring.catalogue import SOURCES, score
from phasebench.evaluation.users.answers import read_answer
from phasebench.evaluation.workflow.plan import Plan
from phasebench.simulators import simulate
from phasebench.simulators.seeds import TRAINING, record_name
from support import ROOT

SAMPLE = {"scenarios": {"v1_direction": {"replicates": 3, "variants": ["turning", "unequal"]}}}
PLAIN = """
import cmath, csv, os, sys

def answer(file, folder, fs, window):
    phases = [[float(x) for x in row] for row in list(csv.reader(open(file)))[1:]]
    os.makedirs(folder, exist_ok=True)
    with open(folder + "/direction.csv", "w") as out:
        print("time,a,b,index", file=out)
        for start in range(0, len(phases), size := round(window * fs)):
            part = phases[start : start + size]
            rates = [(part[-1][i] - part[0][i]) / (size - 1) for i in (0, 1)]
            back, forth = (
                abs(sum((q[i] - p[i] - rates[i]) * cmath.exp(1j * (p[0] - p[1])) for p, q in zip(part, part[1:])))
                for i in (0, 1)
            )
            print((start + size / 2) / fs, 1, 2, (forth - back) / (forth + back), sep=",", file=out)

if sys.argv[3:]:
    answer(*sys.argv[1:3], *map(float, sys.argv[3:]))
else:
    for row in csv.DictReader(open(sys.argv[1] + "/records.csv")):
        file, folder = sys.argv[1] + "/" + row["phases_file"], sys.argv[2] + "/" + row["record"]
        answer(file, folder, float(row["phases_fs"]), float(row["window"]))
"""


def both_ways(tmp_path, program, profile):
    """The scores of a program's answers to the exported files, and those of the same program in a run."""
    export_tasks(tmp_path / "tasks", profile)
    subprocess.run([*program, "tasks", "answers"], cwd=tmp_path, check=True)
    here = {"command": [*map(str, program), "{input}", "{output}", "{fs}", "{window}"]}
    methods = {"there": {"answers": str(tmp_path / "answers")}, "here": here}
    run = run_benchmark(profile | {"methods": methods}, tmp_path / "run", progress=False)
    scores = run.scores.pivot(index=["scenario", "variant", "replicate", "metric"], columns="method", values="value")
    assert scores.there.count() > 10 and not run.failures
    np.testing.assert_array_equal(scores.there, scores.here)
    return run


def test_a_program_with_no_phasebench_in_reach_gets_the_scores_of_a_run(tmp_path):
    (tmp_path / "plain.py").write_text(PLAIN)
    run = both_ways(tmp_path, [sys.executable, "-I", "-S", tmp_path / "plain.py"], SAMPLE)
    against = run.paired.query("method == 'there' and task == 'A direction that turns'").set_index("rival")
    assert (against.gap["here"], against.verdict["here"], against.verdict["phase_slope"]) == (1, "unclear", "better")
    assert against.gap_low["auto"] < against.gap["auto"] < against.gap_high["auto"]
    assert (
        set(run.scores.method) == {"here", "there"} and run.costs.query("method == 'there'").median_seconds.isna().all()
    )
    assert str(tmp_path / "answers") not in (tmp_path / "run/manifest.json").read_text()


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
@pytest.mark.slow
def test_so_does_one_in_r_on_phases_signals_and_states(tmp_path):
    jobs = {"v1_tracking": ["jump"], "v1_signals": ["heart"], "v1_oscillators": ["van der Pol"]}
    profile = {"replicates": 2, "scenarios": {job: {"variants": variants} for job, variants in jobs.items()}}
    both_ways(tmp_path, ["Rscript", ROOT / "config/examples/entry.R"], profile)


@pytest.mark.parametrize("suffix", ["csv", "npz", "mat"])
def test_each_format_holds_the_records_and_nothing_tells_their_variant(tmp_path, suffix):
    profile = {"scenarios": {"v1_nulls": {"replicates": 1, "variants": ["uncoupled", "linked"]}}}
    records = export_tasks(tmp_path, profile, format=suffix).set_index("record")
    file = tmp_path / records.file[record_name(0, "v1_nulls", "linked", 0)]
    readers = {
        "csv": lambda path: {"data": np.loadtxt(path, delimiter=",", skiprows=1)},
        "npz": np.load,
        "mat": loadmat,
    }
    np.testing.assert_array_equal(readers[suffix](file)["data"], simulate("v1_nulls", "linked").phases)
    assert len(records.drop(columns=["file", "phases_file"]).drop_duplicates()) == 1
    assert len([path for path in tmp_path.rglob("*.*") if path.name[0] != "."]) == 5
    for name in ("records.csv", "manifest.json", "README.md", ".phasebench"):
        assert "linked" not in (tmp_path / name).read_text()


def test_the_training_truth_is_a_faultless_answer_to_records_that_no_test_has(tmp_path):
    jobs = {"v1_tracking": "wander", "v1_direction": "turning", "v1_locking": "sine", "v1_networks": "weak"}
    profile = {"replicates": 1, "scenarios": {job: {"variants": [variant]} for job, variant in jobs.items()}}
    tests = export_tasks(tmp_path, profile, format="npz", training=1)
    assert not set(tests.record) & set(pd.read_csv(tmp_path / "training/records.csv").record)
    for job, part in Plan(load_profile(profile)).parts.items():
        name, case = record_name(TRAINING, job, jobs[job], 0), part.scenario.cases[jobs[job]]
        run = simulate(job, jobs[job], training=True)
        np.testing.assert_array_equal(np.load(tmp_path / f"training/phases/{name}.npz")["data"], run.phases)
        answer = on_grid(
            read_answer(tmp_path / "training/truth" / name, case), case.scoring.quantities, case.grid, SOURCES
        )
        truth = true_quantities(run._truth_of[0], case.grid, case.scoring.ratios)
        metric = part.scenario.headline[0]
        value = score(answer, truth, case.scoring.metrics, case.scoring.focus, 1)[metric]
        assert value == pytest.approx(0 if metric.endswith("rmse") else 1, abs=1e-9)


def test_a_second_export_replaces_the_first_and_keeps_the_users_files(tmp_path):
    one = {"scenarios": {"v1_locking": {"replicates": 1, "variants": ["sine"]}}}
    export_tasks(tmp_path, one, format="npz", training=1)
    (tmp_path / "phases/mine.txt").write_text("kept")
    export_tasks(tmp_path, one, format="mat")
    assert {path.suffix for path in (tmp_path / "phases").iterdir()} == {".mat", ".txt"}
    assert not (tmp_path / "training").exists()
    with pytest.raises(ValueError, match="already holds"):
        (tmp_path / ".phasebench").unlink()
        export_tasks(tmp_path, one)


WHOLE = "time,a,b,index\n125,1,2,0.5\n375,1,2,-0.25\n625,1,2,0\n"
ANSWERS = [
    (WHOLE, "whole", ""),
    ("a,b,index\n1,2,0.5\n", "whole", ""),
    (WHOLE.replace("375", "200").replace("625", "275"), "partial", "leave out a part"),
    (WHOLE.replace("-0.25", "NA"), "partial", "empty cells in the column index"),
    (WHOLE.replace("-0.25", "high"), "faulty", "'high' in the column index of direction.csv is not a number"),
    (WHOLE.replace(",1,2,", ",0,1,"), "faulty", "numbered from 1 to 2"),
    (WHOLE.replace("625", "15625"), "faulty", "seconds from 0 to 750"),
    (WHOLE[:-5], "faulty", "row 3 of direction.csv has 2 cells"),
    ("", "faulty", "no rows"),
    (None, "missing", ""),
]


def answered(folder, texts):
    """A plan in which the first replicates have these answers."""
    profile = {"scenarios": {"v1_direction": {"replicates": len(texts), "variants": ["turning"]}}}
    folder.mkdir(exist_ok=True)
    for k, text in enumerate(texts):
        if text is not None:
            (folder / record_name(0, "v1_direction", "turning", k)).mkdir()
            path = folder / record_name(0, "v1_direction", "turning", k) / "direction.csv"
            path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return profile, Plan(load_profile(profile | {"methods": {"mine": {"answers": str(folder)}}}))


def test_each_missing_partial_or_faulty_answer_is_named(tmp_path):
    reviewed = review(answered(tmp_path, [text for text, _, _ in ANSWERS])[1])
    said = " ".join(problems(reviewed))
    for k, (_, state, words) in enumerate(ANSWERS):
        row = reviewed.set_index("record").loc[name := record_name(0, "v1_direction", "turning", k)]
        assert (row.state, words in row.problem, name in said) == (state, True, state != "whole")


@pytest.mark.parametrize(
    "text",
    [
        WHOLE.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-8-sig"),
        WHOLE.replace(",", "\t").upper().encode("utf-16"),
        '"","time","a","b","index"\n"1",125,1,2,5e-1\n"2",375,1,2,-0.25\n"3",625,1.0,2.0,0\n\n',
    ],
)
def test_an_answer_may_be_saved_as_r_or_a_spreadsheet_would(tmp_path, text):
    part = answered(tmp_path, [text])[1].parts["v1_direction"]
    table = read_answer(tmp_path / part.record_name("turning", 0), part.scenario.cases["turning"])["direction"]
    assert table.values.tolist() == [[125, "1", "2", 0.5], [375, "1", "2", -0.25], [625, "1", "2", 0]]


@pytest.mark.slow
def test_the_command_scores_the_rest_and_scores_again_when_an_answer_changes(tmp_path, command):
    profile, _ = answered(folder := tmp_path / "my answers", [WHOLE, None, "a,b\n1,2\n"])
    (folder / "stray").mkdir()
    profile["scenarios"]["v1_nulls"] = {}
    (tmp_path / "p.yaml").write_text(str(profile))
    code, said = command("score", folder, "--profile", tmp_path / "p.yaml", "--out", tmp_path / "run")
    assert code == 0 and "no answer to v1_nulls" in said and "folders: stray" in said
    assert "my_answers in v1_direction: 1 answer is missing" in said and "no column index" in said
    assert "It left out a part." in said and "1 answer is missing" in (tmp_path / "run/report.html").read_text()
    first = pd.read_csv(tmp_path / "run/scores.csv").query("metric == 'direction_rmse'").value
    assert first.notna().tolist() == [True, False, False]
    (folder / record_name(0, "v1_direction", "turning", 0) / "direction.csv").write_text("a,b,index\n1,2,1\n")
    with pytest.warns(UserWarning):
        again = score_answers(folder, tmp_path / "run", profile, progress=False)
    assert again.scores.query("metric == 'direction_rmse'").value.iloc[0] != pytest.approx(first.iloc[0])


def test_what_cannot_be_scored_or_exported_is_refused_with_its_cause(tmp_path, command):
    answered(tmp_path / "inner", [WHOLE])
    for arguments, words in (
        (["score", tmp_path], f"Try {tmp_path / 'inner'}"),
        (["score", tmp_path / "absent"], "is no folder"),
        (["score", tmp_path / "inner", "--name", "paper"], "give yours another --name"),
        (["score", tmp_path / "inner", "--name", "a/b"], "letters, digits"),
        (["export", "--format", "xls", "--out", tmp_path / "o"], "unknown format"),
        (["export", "--scenario", "v1_trackng", "--out", tmp_path / "o"], "v1_tracking"),
    ):
        code, said = command(*arguments)
        assert code == 2 and words in said, said
