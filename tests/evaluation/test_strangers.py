"""The study of false links among recordings, and the score of the level."""

import numpy as np
import pandas as pd
import pytest

from phasebench.common.errors import UsageError
from phasebench.evaluation.quantities.estimates import on_grid
from phasebench.evaluation.quantities.series import Series
from phasebench.evaluation.scoring.catalogue import FAMILIES, SOURCES
from phasebench.evaluation.scoring.metric import Focus
from phasebench.evaluation.studies.strangers import APART, MOVED, false_links, p_values
from support import phases


def signals(seed):
    """Its first channel drives its second."""
    link = [{"target": 2, "phases": {1: 1}, "sin": 0.6}]
    data = phases(150, seed, 20, frequency_hz=[0.9 + 0.07 * seed, 2.2 + 0.11 * seed], noise=0.2, couplings=link)
    return np.cos(data) + np.random.default_rng(seed).normal(scale=0.05, size=data.shape)


@pytest.mark.slow
def test_the_links_within_a_recording_are_not_among_its_pairings(tmp_path, capsys):
    pd.DataFrame(signals(0), np.arange(3000) / 20, ["a", "b"]).to_csv(tmp_path / "timed.csv", index_label="time (s)")
    np.savetxt(tmp_path / "plain.txt", signals(1))
    (tmp_path / "notes.pdf").write_text("not a recording")
    table = false_links(tmp_path, 20, 4, 0).set_index(["kind", "unit"])
    assert "notes.pdf is left out" in capsys.readouterr().err
    assert table.tests[APART, "records"] == table.tests[MOVED, "records"] == 8
    assert table["0.01"].max() <= 1 / 8 and p_values([(values, 20) for values in signals(0).T])[1][0] < 1e-4


def test_a_folder_needs_two_recordings(tmp_path):
    np.savetxt(tmp_path / "plain.txt", signals(1))
    with pytest.raises(UsageError, match="holds 1 recordings"):
        false_links(tmp_path, 20, 4, 0)


@pytest.mark.parametrize("has_record_test", [True, False])
def test_the_level_counts_the_links_with_no_warning(has_record_test):
    ends = {"source": ["1", "2"], "target": ["2", "1"]}
    windows = [(25, [0.001, 0.004], ""), (75, [0.5, 0.001], "common_input")]
    tables = {"coupling": pd.concat(pd.DataFrame(ends | {"time": t, "p_value": p, "flags": f}) for t, p, f in windows)}
    tables |= (
        {"links": pd.DataFrame(ends | {"p_value": [0.2, 0.03], "flags": "uncalibrated"})} if has_record_test else {}
    )
    truth = {"present": Series(("1->2", "2->1"), np.array([1.0, 0]).reshape(1, 1, 2, 1).repeat(2, axis=1))}
    family = FAMILIES["level"]
    scores = family.score(on_grid(tables, family.quantities, np.array([25.0, 75]), SOURCES), truth, Focus())
    expected = {"windows": 0.5, "windows_strict": 0.5, "power": 0.5, "records": 1}
    expected |= dict.fromkeys(("records_strict", "record_power"), not has_record_test)
    assert {name: values[0] for name, values in scores.items()} == expected
