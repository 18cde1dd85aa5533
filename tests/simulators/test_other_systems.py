"""The systems beyond the phase model, each against a result that does not come from its own truth."""

import numpy as np
import pytest

from phasebench.evaluation.configuration.scenario import load_scenario
from phasebench.simulators import simulate
from phasebench.simulators import simulate as simulate_record
from phasebench.simulators.systems.base import System
from phasebench.simulators.systems.coloured import ColouredNoise
from phasebench.simulators.systems.delayed import DelayedOscillators
from phasebench.simulators.systems.rossler import RosslerOscillators
from phasebench.simulators.systems.stuart_landau import StuartLandauOscillators
from phasebench.simulators.systems.winfree import WinfreeOscillators
from support import FS, run_system

NOW = np.zeros(1)
DRIVE = [{"target": 2, "source": 1, "strength": 0.1}]
PULL = [{"target": 2, "phases": {1: 1, 2: -1}, "sin": 0.3}]


def true_rate(system, phases, target=1):
    terms = system.truth(NOW).coefficients.items()
    return sum(c[0] * getattr(np, term.function)(phases @ term.wave) for (i, term), c in terms if i == target)


@pytest.mark.parametrize("name", ["shear", "rossler", "pulses", "delay", "coloured_noise", "hidden_driver"])
def test_both_integrators_agree_and_a_sensor_sees_the_rhythm(name):
    changes = {"sampling.duration": 4, "sampling.burn_in": 0, "observe": "state"}
    ours, theirs = (simulate(name, changes=changes, integrator=scheme) for scheme in ("numba", "sdeint"))
    np.testing.assert_allclose(ours.phases, theirs.phases, atol=1e-8)
    assert np.corrcoef(ours.signals["1"], np.cos(ours.phases["1"]))[0, 1] > 0.9


@pytest.mark.parametrize(
    ("system", "tolerance"),
    [
        (WinfreeOscillators(frequency_hz=[0.7, 1.13], sharpness=10, noise=0, couplings=DRIVE), 0.01),
        (DelayedOscillators(frequency_hz=[1, 1.3], delay=0.37, noise=0, couplings=PULL), 0.001),
        (StuartLandauOscillators(frequency_hz=[1, 1.3], shear=1.5, noise=0, couplings=DRIVE), 0.003),
    ],
)
def test_with_no_noise_the_phase_moves_as_its_true_coupling_function_says(system, tolerance):
    phases = run_system(system, 30, substeps=8)
    rate = np.diff(phases[:, 1]) * FS
    assert np.ptp(rate) > 0.3
    np.testing.assert_allclose(rate, true_rate(system, (phases[1:] + phases[:-1]) / 2), atol=tolerance)


def test_weak_coupling_under_shear_has_the_strength_and_lag_of_phase_reduction():
    weak = [DRIVE[0] | {"strength": 0.02}]
    system = StuartLandauOscillators(frequency_hz=[1, 1.3], shear=1.5, noise=1e-4, couplings=weak)
    found = {str(term): c[0] for (i, term), c in system.truth(NOW).coefficients.items() if i == 1}
    assert (found["sin(p1-p2)"], found["cos(p1-p2)"]) == pytest.approx((0.02, -0.03), rel=0.02)


def test_a_free_rossler_oscillator_has_its_stated_rate_and_is_chaotic():
    phases = run_system(RosslerOscillators(frequency_hz=[1, 1.4], noise=0), 3000, substeps=8)
    np.testing.assert_allclose((phases[-1] - phases[0]) / 3000 / (2 * np.pi), [1, 1.4], rtol=5e-4)
    crossings = np.interp(2 * np.pi * np.arange(5, 2900), np.maximum.accumulate(phases[:, 0]), np.arange(len(phases)))
    assert len(np.unique(np.diff(crossings).round(2))) > 50


def test_one_way_chaos_has_a_direction_and_no_strength():
    truths = [
        simulate("rossler", variant, changes={"sampling.duration": 5}).truth for variant in ("driven", "reversed")
    ]
    assert [truth["direction"]["index"].item() for truth in truths] == [1, -1] and "coupling" not in truths[0]


def test_coloured_noise_spreads_the_phase_as_an_ornstein_uhlenbeck_velocity_does():
    phases = run_system(ColouredNoise(omega=[6, 7], noise=0.1, memory=2), 20_000, fs=5, substeps=4)
    for seconds in (1, 4, 20):
        expected = 0.1 * (seconds - 2 * (1 - np.exp(-seconds / 2)))
        assert (phases[5 * seconds :] - phases[: -5 * seconds]).var(axis=0) == pytest.approx([expected] * 2, rel=0.12)


def test_a_hidden_driver_pulls_both_oscillators_and_is_no_link():
    run = simulate("hidden_driver", "close", changes={"system.noise": 0, "system.driver.noise": 0})
    rates = (run.phases.iloc[-1] - run.phases.iloc[0]).to_numpy() / 1000
    beat = np.sqrt((2 * np.pi * 0.08) ** 2 - 0.38**2)
    np.testing.assert_allclose(rates, [2 * np.pi - beat, 2 * np.pi + beat], atol=0.005)
    assert not run.truth["coupling"].strength.any()


@pytest.mark.parametrize(("variant", "low", "high"), [("partly", 0.05, 0.7), ("fully", 0.95, 1)])
def test_the_synchronized_networks_are_as_locked_as_their_names_say(variant, low, high):
    shares = []
    for seed in range(3):
        phases = simulate("network_synchronized", variant, seed, changes={"system.noise": 0}).phases.to_numpy()
        turned = phases[-1] - phases[10_000]
        shares.append((np.abs(turned - turned[:, None]) < 2 * np.pi)[np.triu_indices(12, 1)].mean())
    assert low <= np.mean(shares) <= high


def test_the_condition_for_locking_with_harmonics_is_what_the_noiseless_pair_does():
    family = load_scenario("sync_beyond").cases["harmonics"].system
    systems = [family.draw(np.random.default_rng(seed)) for seed in range(40)]
    verdicts = [system.locked(NOW, (1, -1))[0] for system in systems]
    assert verdicts == [System.locked(system, NOW, (1, -1))[0] for system in systems] and 10 < sum(verdicts) < 30


@pytest.mark.parametrize("growth", [3.3, 3.72])
def test_the_lengths_of_uneven_cycles_follow_the_logistic_map(growth):
    system = {"kind": "uneven", "frequency_hz": [2], "noise": 0, "growth": growth}
    phase = simulate_record({"system": system, "sampling": {"duration": 100, "fs": 500}}).phases["1"]
    lengths = np.diff(np.interp(2 * np.pi * np.arange(30, 200), phase, phase.index))
    assert lengths.mean() == pytest.approx(0.5, rel=0.01) and lengths.max() > 1.2 * lengths.min()
    units = np.linspace(0.3, 0.4, 200)[:, None]
    u = lengths / units - 0.8
    assert np.abs(u[:, 1:] - growth * u[:, :-1] * (1 - u[:, :-1])).max(axis=1).min() < 0.01
