"""A user's recordings with known links, as a task."""

import numpy as np
import pandas as pd
import pytest
import yaml

from phasebench.evaluation import export_tasks, run_benchmark
from phasebench.evaluation.configuration.profile import load_profile
from phasebench.evaluation.workflow.plan import Plan
from phasebench.evaluation.workflow.stages.simulate import simulated_data
from phasebench.simulators import simulate
from support import breath_and_heart

SYSTEM = {"kind": "recordings", "files": ["s0.csv", "s1.csv", "s2.csv"], "channels": ["A", "B"], "links": ["A->B"]}
TASK = {
    "sampling": {"duration": 150, "fs": 25},
    "variants": {"own": {}, "strangers": {"system.strangers": True}, "reversed": {"system.links": ["B->A"]}},
    "scoring": {"metrics": ["link_test", "level"], "step": 50},
    "methods": ["differences"],
}


def task(folder, system=(), column=0, **changes):
    """With the phases or the signals of three subjects, in each of whom A drives B at a rate of its own."""
    records = [breath_and_heart(160, seed, rate=rate)[column] for seed, rate in enumerate([0.21, 0.26, 0.33])]
    for k, values in enumerate(records):
        pd.DataFrame({"time": np.arange(len(values)) / 50, "B": values[:, 1], "A": values[:, 0]}).to_csv(
            folder / f"s{k}.csv", index=False
        )
    content = TASK | {"system": SYSTEM | dict(system)} | ({} if column else {"observe": "phases"}) | changes
    (folder / "mine.yaml").write_text(yaml.safe_dump(content, sort_keys=False))
    return {"scenarios": {"mine": {"file": str(folder / "mine.yaml")}}}, records


@pytest.mark.slow
def test_a_method_finds_the_known_link_and_none_between_strangers(tmp_path):
    variants = TASK["variants"] | {"unsure": {"system.links": [], "system.unknown": ["A->B"]}}
    profile, _ = task(tmp_path, variants=variants, methods=["auto"])
    scores = run_benchmark(profile, tmp_path / "run", progress=False).summary.set_index(["metric", "variant"])
    power, false = (scores.value[f"link_test_{name}"] for name in ("power", "false_positives"))
    assert power["own"] == false["reversed"] == 1 and set(power.index) == {"own", "reversed"}
    assert max(false["own"], false["strangers"], false["unsure"], power["reversed"]) < 0.25
    assert scores.value["level_windows", "unsure"] < 0.25 and scores.replicates["link_test_power", "own"] == 3
    assert str(tmp_path) not in (tmp_path / "run/manifest.json").read_text()


@pytest.mark.parametrize("column", [0, 1])
def test_each_is_cut_and_brought_to_one_rate_and_strangers_come_from_the_next_file(tmp_path, column):
    profile, records = task(tmp_path, {"files": [{"file": "s0.csv", "start": 4}, "s1.csv", "s2.csv"]}, column)
    part = Plan(load_profile(profile)).parts["mine"]
    expected = np.column_stack([records[2][:7500:2, 0], records[0][200:7700:2, 1]])
    assert np.abs(simulated_data(part, "strangers", 2) - expected).mean() < (0.03 if column else 1e-9)
    assert part.replicates == 3 and len(export_tasks(tmp_path / "out", profile, format="npz", training=2)) == 9


def test_a_changed_recording_is_read_again(tmp_path):
    profile, _ = task(tmp_path)
    before = Plan(load_profile(profile)).parts["mine"].folder
    (tmp_path / "s1.csv").write_text((tmp_path / "s1.csv").read_text() + "\n")
    assert Plan(load_profile(profile)).parts["mine"].folder != before


@pytest.mark.parametrize(
    ("system", "changes", "words"),
    [
        ({"files": ["s0.csv", "gone.csv"]}, {}, "the recording gone.csv: there is no file"),
        ({"channels": ["A", "C"], "links": []}, {"variants": {}}, "unknown channel 'C'"),
        ({"links": ["A->C"]}, {}, "unknown link 'A->C'"),
        ({"files": ["s0.csv"]}, {}, "strangers need at least 2 files"),
        ({}, {"sampling": {"duration": 200, "fs": 25}}, "has 160 s from its start"),
        ({}, {"scoring": {"metrics": ["strength"]}}, "only the links of recordings are known"),
        ({}, {"observe": {"noise": 0.1}}, "taken as they are"),
    ],
)
def test_a_faulty_task_is_refused_before_the_run(tmp_path, system, changes, words):
    with pytest.raises(ValueError, match=words):
        run_benchmark(task(tmp_path, system, **changes)[0], tmp_path / "run")
    assert not (tmp_path / "run").exists()


def test_recordings_cannot_be_simulated():
    with pytest.raises(ValueError, match="cannot be simulated"):
        simulate({"system": SYSTEM, "sampling": TASK["sampling"]})
