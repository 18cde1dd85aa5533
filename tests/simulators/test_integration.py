import numpy as np
import pytest
import sdeint
from hypothesis import given
from hypothesis import strategies as st

from phasebench.simulators import trajectory
from phasebench.simulators.integrators import integrator
from phasebench.simulators.schedules import Ramp, Sine, Steps, evaluate
from phasebench.simulators.systems.phase import PhaseOscillators
from phasebench.simulators.systems.poincare import PoincareOscillators
from phasebench.simulators.wiener import WienerPath
from support import phases, run_system

SINE = {"kind": "sine", "mean": 7.0, "amplitude": 0.5, "frequency_hz": 0.3}
RAMP = {"kind": "ramp", "times": [0, 4], "values": [1, 3]}
STEPS = {"kind": "steps", "times": [0, 2], "values": [0.1, 0.6]}
PHASE = PhaseOscillators(
    omega=[SINE, 11, 3],
    noise=[[0.2, 0.1, 0], [0.1, 0.3, 0], [0, 0, 0.1]],
    couplings=[
        {"target": 1, "phases": {2: 2, 3: -1}, "sin": STEPS, "cos": 0.2},
        {"target": 3, "phases": {3: 1}, "cos": RAMP},
    ],
)
POINCARE = PoincareOscillators(
    omega=[SINE, 11, 3],
    noise=[0.05, 0.02, 0.03],
    couplings=[
        {"target": 1, "sources": [2], "strength": STEPS},
        {"target": 2, "sources": [3], "strength": 0.2, "form": "power", "exponent": RAMP},
        {"target": 3, "sources": [1, 2], "strength": 0.5, "form": "product"},
    ],
)


def schedules(t):
    return 7 + 0.5 * np.sin(0.6 * np.pi * t), min(1 + t / 2, 3), 0.6 if t > 2 - 1e-9 else 0.1


def phase_equations(p, t):
    omega, ramp, step = schedules(t)
    return np.array(
        [omega + step * np.sin(2 * p[1] - p[2]) + 0.2 * np.cos(2 * p[1] - p[2]), 11, 3 + ramp * np.cos(p[2])]
    )


def poincare_equations(state, t):
    omega, ramp, step = schedules(t)
    u = state.reshape(3, 2)
    own = -(np.hypot(*u.T) - 1)[:, None] * u + np.array([omega, 11, 3])[:, None] * u[:, ::-1] * [-1, 1]
    return (own + np.array([step * (u[0] - u[1]), 0.2 * abs(u[2] - u[1]) ** ramp, 0.5 * u[0] * u[1]])).ravel()


@pytest.mark.parametrize(("system", "equations"), [(PHASE, phase_equations), (POINCARE, poincare_equations)])
def test_compiled_code_follows_the_printed_equations(system, equations):
    sde, start = system.sde(), system.state_at(np.array([0.3, 2.0, 4.0]))
    increments = np.random.default_rng(0).normal(scale=np.sqrt(0.005), size=(1000, len(start)))
    expected = sdeint.stratHeun(equations, lambda x, t: sde.diffusion, start, np.arange(1001) * 0.005, increments)
    np.testing.assert_allclose(integrator("numba")(sde, start, 0.0, 0.005, increments, 4), expected[4::4], atol=1e-11)


@pytest.mark.parametrize("system", [PHASE, POINCARE])
def test_integrators_agree_to_rounding_across_chunks(system, monkeypatch):
    compiled = run_system(system, 6, burn_in=1)
    monkeypatch.setattr(trajectory, "_VALUES_AT_A_TIME", 500)
    np.testing.assert_allclose(run_system(system, 6, burn_in=1, scheme="sdeint"), compiled, rtol=0, atol=1e-10)


@pytest.mark.parametrize("system", [PHASE, POINCARE])
def test_halving_the_step_converges_on_one_path(system):
    runs = [run_system(system, 6, substeps=substeps, burn_in=0) for substeps in (2, 8, 128)]
    coarse, fine = (np.abs(run - runs[-1]).max() for run in runs[:2])
    assert fine < coarse / 3
    assert fine < 0.03


@given(st.integers(1, 12), st.integers(0, 2**32))
def test_wiener_increments_are_white_and_refine(substeps, seed):
    coarse, fine = (WienerPath(np.random.SeedSequence(seed), 2, 0.1, n).draw(2000) for n in (substeps, 2 * substeps))
    np.testing.assert_allclose(fine[::2] + fine[1::2], coarse, atol=1e-14)
    assert fine.var() == pytest.approx(0.05 / substeps, rel=0.08)
    assert abs(np.corrcoef(fine[1:, 0], fine[:-1, 0])[0, 1]) < 0.08


def test_noise_has_the_given_matrix():
    steps = np.diff(phases(2000, couplings=[], noise=[[0.2, -0.1], [-0.1, 0.3]]), axis=0)
    np.testing.assert_allclose(np.cov(steps.T) * 50, [[0.2, -0.1], [-0.1, 0.3]], atol=0.005)


def test_a_noiseless_pair_beats_at_adlers_rate():
    data = phases(4000, omega=[1.2, 0.8], noise=0, couplings=[{"target": 2, "phases": {1: 1, 2: -1}, "sin": 0.35}])
    assert np.ptp(data[:, 0] - data[:, 1]) / 4000 == pytest.approx(np.sqrt(0.4**2 - 0.35**2), rel=0.01)


def test_schedules():
    found = evaluate(
        [2.0, Sine(mean=1, amplitude=2, frequency_hz=1 / 8), Ramp(**RAMP), Steps(**STEPS)], np.array([-2.0, 2, 6])
    )
    np.testing.assert_allclose(found.T, [[2, 2, 2], [-1, 3, -1], [1, 2, 3], [0.1, 0.6, 0.6]])
    in_hz = PhaseOscillators(frequency_hz=[SINE, RAMP], noise=0).omega_at(np.array([1.0]))
    np.testing.assert_allclose(in_hz[0], 2 * np.pi * np.array(schedules(1.0)[:2]))


def test_divergence_is_an_error():
    wild = PoincareOscillators(omega=[500, 1], noise=0.1)
    with pytest.raises(trajectory.SimulationError, match="raise substeps"):
        run_system(wild, 10, substeps=1)
