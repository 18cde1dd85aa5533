"""Every tracker and rule takes any likelihood, and Fit does not ask which made it."""

import subprocess
import sys
from dataclasses import dataclass, replace

import numpy as np
import pytest

from phasebench.common.discovery import RULES, TRACKERS, module_names
from phasebench.inference import Fit
from phasebench.inference.conclude.estimates import Estimates
from phasebench.inference.model.flags import Flag
from phasebench.inference.model.settings import Options
from phasebench.inference.observe.likelihood import FixedEvidence, Observations
from phasebench.inference.observe.phases.posterior import Gaussian
from phasebench.inference.observe.selection import choose_basis
from phasebench.inference.observe.windows import Blocks, WindowResult
from phasebench.inference.track.trackers import start_tracker

TRUTH = np.array([6.0, 0, 0, 9, 0.4, 0])


@dataclass(frozen=True)
class Readings:
    """Data with no phases at all: each sample reads the six coefficients with a noise of variance 1."""

    values: np.ndarray
    entangled = False

    def __len__(self):
        return len(self.values)

    def between(self, start, stop):
        return replace(self, values=self.values[start:stop])

    def window(self, start, length, may_sweep):
        return self.between(start, start + length)

    def update(self, part, prior):
        known = np.linalg.inv(prior.covariance) if prior else np.zeros((6, 6))
        covariance = np.linalg.inv(known + len(self) * np.eye(6))
        mean = covariance @ (self.values.sum(axis=0) + (known @ prior.mean if prior else 0))
        rest = (np.eye(2), mean[::3], np.ones(6), (Flag(0),) * 2, mean, np.zeros(2))
        rest += (np.full(2, len(self)), np.ones(2), np.zeros(6, bool))
        return WindowResult(mean, Blocks((covariance,)), *rest), Gaussian(mean, covariance)

    def blocks(self, basis, windows, window, length):
        sums = self.values.reshape(-1, 100, 2, 3).sum(axis=1)
        J = np.tile(100 * np.eye(3), (len(sums), 1, 1))
        return [FixedEvidence(100, 0.0, 3, True, Observations(J, sums[:, i])) for i in range(2)]


@pytest.mark.parametrize("propagation", [*module_names(TRACKERS), *module_names(RULES)])
def test_another_kind_of_data_needs_only_its_likelihood(propagation):
    settings, names = Options(order=1, propagation=propagation, basis=["p1-p2"]).settled(20, 50), ("a", "b")
    chosen = choose_basis(settings, names, None)
    data = Readings(TRUTH + np.random.default_rng(0).normal(size=(8000, 6)))
    links = Fit(
        Estimates(names, settings, chosen, start_tracker(settings, names, chosen.basis).advance(data, 0))
    ).coupling()
    there, back = links.query("source == 'a'"), links.query("source == 'b'")
    assert len(there) == 8 and there.significant.all() and back.significant.sum() <= 2
    np.testing.assert_allclose(there.strength, 0.4, atol=0.1)


@pytest.mark.slow
def test_surrogates_on_spawned_processes_need_no_guard_in_the_script(tmp_path):
    (tmp_path / "script.py").write_text("""
import numpy as np
from phasebench.inference import surrogate_test
from phasebench.common import parallel
parallel.FORKS = False
print("started", flush=True)
phases = np.cumsum([0.14, 0.34] + np.random.default_rng(1).normal(scale=0.03, size=(5000, 2)), axis=0)
one, two = (surrogate_test(phases, 50, surrogates=19, workers=n) for n in (1, 2))
print(np.allclose(one.threshold, two.threshold, rtol=1e-9))
""")
    assert subprocess.check_output([sys.executable, tmp_path / "script.py"], text=True).split() == ["started", "True"]
