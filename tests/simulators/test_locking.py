import numpy as np
import pytest

from phasebench.evaluation.configuration.scenario import load_scenario
from phasebench.simulators.systems.base import System
from phasebench.simulators.systems.phase import PhaseOscillators
from phasebench.simulators.systems.van_der_pol import VanDerPolOscillators
from support import run_system


@pytest.mark.parametrize(("n", "m"), [(1, 1), (2, 9)])
def test_the_noiseless_run_agrees_with_adlers_condition(n, m):
    ramp = {"kind": "ramp", "times": [0, 1], "values": [0, -0.4 / n]}
    system = PhaseOscillators(
        omega=[m + 0.2 / n, n], noise=1, couplings=[{"target": 1, "phases": {1: n, 2: -m}, "sin": ramp}]
    )
    times = np.array([0, 0.3, 0.495, 0.505, 0.7, 1])
    assert (
        system.locked(times, (n, -m)).tolist() == System.locked(system, times, (n, -m)).tolist() == [0, 0, 0, 1, 1, 1]
    )


def test_the_tracking_pair_locks_only_with_its_swing_in_hertz():
    cases = load_scenario("poincare_tracking").cases
    shares = {name: case.system.locked(case.grid[::3], (1, -1)).mean() for name, case in cases.items()}
    assert shares == pytest.approx({"weak": 0, "strong": 0, "weak_hz": 0.16, "strong_hz": 0.30}, abs=0.03)


def test_van_der_pol_has_its_known_frequency_and_runs_forward():
    system = VanDerPolOscillators(omega=[100], mu=0.5, time_scale=100, noise=0)
    phase = run_system(system, 40, fs=1000, substeps=8, burn_in=1)[:, 0]
    assert (phase[-1] - phase[0]) / 40 == pytest.approx(100 * (1 - 0.5**2 / 16 + 17 * 0.5**4 / 3072), rel=3e-4)


def test_the_circuit_locks_and_its_control_does_not_on_both_integrators():
    cases = load_scenario("van_der_pol").cases
    times = np.array([0, 1.25, 3.75])
    assert [cases[name].system.locked(times, (1, -1)).tolist() for name in ("driven", "control")] == [[1] * 3, [0] * 3]
    runs = [run_system(cases["driven"].system, 0.5, fs=1000, burn_in=0, scheme=name) for name in ("numba", "sdeint")]
    np.testing.assert_allclose(*runs, atol=1e-10)
