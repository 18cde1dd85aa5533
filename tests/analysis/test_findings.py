"""The sentences of an analysis agree with each other, and with its tables."""

import numpy as np
import pytest

from phasebench.analysis import analyze
from phasebench.simulators import simulate
from support import phases

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")


@pytest.mark.parametrize(("fs", "says"), [(20, "runs at"), (20 / 3600, "has a period of")])
def test_only_a_rate_that_varies_is_given_a_range(fs, says):
    data = phases(200, 0, 20, frequency_hz=[1.25, 0.5], noise=[1e-4, 0.05], couplings=[])
    found = analyze(data, fs, window=1000 / fs, surrogates=0).findings
    steady, varying = (next(line for line in found if line.startswith(f"{name} {says}")) for name in "12")
    assert steady.endswith("and the same in every window.") and "at first, and between" in varying


def test_a_gain_that_is_known_one_way_is_not_denied_by_the_other():
    run = simulate("cardiorespiratory", seed=80, changes={"sampling.duration": 600})
    cycles = np.maximum.accumulate(run.phases["1"].to_numpy()) / (2 * np.pi)
    beats = np.interp(np.arange(np.ceil(cycles[0]), cycles[-1]), cycles, run.phases.index)
    result = analyze({"belt": run.signals["2"].to_numpy()}, run.fs, events={"heart": beats}, surrogates=0)
    assert set(result.tables["gains"].dropna(subset="gain").target) == {"belt"}
    said = " ".join(result.findings)
    assert "cannot show whether heart follows belt" in said and "which follows which" not in said
