"""Couplings from several variables of each oscillator, against phase reduction and the closed form under shear."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasebench.inference import InputError, infer_signals, infer_states
from phasebench.inference.observe.states.floquet import motion
from phasebench.simulators import simulate

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")
PUSH = 0.0827
"""Through x, it gives a pair of van der Pol oscillators a strength of 0.15 rad/s."""


def states_of(record):
    return {name: record.signals.filter(regex=f"^{name}_").to_numpy(copy=True) for name in record.phases}


@cache
def textbook(model, rates="far"):
    return simulate("limit_cycles", f"{model},{rates},states", seed=7)


def van_der_pol(couplings, frequency_hz=(0.73, 1.17), seconds=600):
    links = [{"source": a, "target": b, "force": "direct", "strength": size} for a, b, size in couplings]
    system = {"kind": "limit_cycles", "oscillators": ["van_der_pol"], "frequency_hz": frequency_hz, "noise": 0.0125}
    sampling, seen = {"duration": seconds, "fs": 50, "substeps": 8}, {"kind": "states", "noise": 0.05}
    return states_of(simulate({"system": system | {"couplings": links}, "sampling": sampling, "observe": seen}, seed=7))


def assert_true_function(fit, record, source="1", target="2", correlation=0.95):
    def of_link(table):
        rows = table[(table.oscillator == target) & table.term.str.contains(f"p{source}")]
        return rows.groupby("term")["mean"].mean()

    said, true = of_link(fit.coefficients()).align(of_link(record.truth["coefficients"]), fill_value=0)
    assert said @ true / np.linalg.norm(said) / np.linalg.norm(true) > correlation
    rows = fit.coupling().query("source == @source")
    assert rows.strength.mean() == pytest.approx(0.15, rel=0.2) and rows.low.mean() < 0.15 < rows.high.mean()
    assert not rows["flags"].str.contains("apparent").any()
    assert fit.links(alpha=0.01).query("significant").source.tolist() == [source]


@given(st.floats(-3, 3), st.floats(0.05, 3))
def test_the_isochrons_of_a_known_motion_are_those_of_the_closed_form(shear, relaxation):
    starts = np.arange(256) * 2 * np.pi / 256
    out, along = (
        np.column_stack([np.cos(starts + np.pi / 256 + k), np.sin(starts + np.pi / 256 + k)]) for k in (0, np.pi / 2)
    )
    jacobians = np.array([[0, -1], [1, 0]]) - 2 * relaxation * (out + shear * along)[:, :, None] * out[:, None]
    moving = motion(jacobians[None], np.column_stack([-np.sin(starts), np.cos(starts)]))
    np.testing.assert_allclose(moving.responses[0], along - shear * out, atol=0.01)
    repelling = motion(jacobians[None] + 3 * relaxation * np.eye(2), moving.tangents)
    assert moving.is_stable.all() and not repelling.is_stable.any()


def test_under_shear_the_states_give_the_strength_and_the_response_curve_that_one_variable_misses():
    record = textbook("Stuart-Landau", "reversed")
    fit = infer_states(states := states_of(record), record.fs)
    assert_true_function(fit, record, "2", "1")
    curve = fit.response("2", "1", time=300)
    assert abs(np.corrcoef(curve.response, np.sin(curve.phase) + np.cos(curve.phase))[0, 1]) > 0.98
    alone = infer_signals({name: values[:, 0] for name, values in states.items()}, record.fs)
    rows = alone.coupling().query("source == '2'")
    assert rows.high.mean() < 0.13 and rows["flags"].str.contains("apparent").all()


@pytest.mark.slow
@pytest.mark.parametrize("model", ["van der Pol", "relaxation", "FitzHugh-Nagumo", "Morris-Lecar II", "Brusselator"])
def test_the_function_is_that_of_phase_reduction_with_all_its_harmonics(model):
    fit = infer_states(states_of(record := textbook(model)), record.fs)
    assert_true_function(fit, record)
    assert "higher harmonics" in fit.basis_note and fit.coupling().slow_strength.isna().all()


TIME = np.linspace(0, 1, 30_000)[:, None]
FLAWS = {
    "mixed, in other units": lambda a, b: (a, b @ [[1e3, 5e-5], [0, 1e-4]] + 5),
    "repeated": lambda a, b: (a, b[:, [0, 1, 0]]),
    "drift": lambda a, b: (a, b * (1 - TIME / 2) + 2 * TIME**2),
    "gaps": lambda a, b: (a, np.where(np.abs(TIME - [0.2, 0.7]) < 0.02, np.nan, b)),
    "leak": lambda a, b: (a, b + 0.1 * a),
    "one variable of the source": lambda a, b: (a[:, 0], b),
    "trials": lambda *both: (values.reshape(20, -1, 2).swapaxes(1, 2) for values in both),
}


@pytest.mark.slow
@pytest.mark.parametrize("flaw", FLAWS)
def test_what_a_recording_does_to_the_variables_leaves_the_function(flaw):
    states = states_of(record := textbook("van der Pol"))
    assert_true_function(infer_states(dict(zip("12", FLAWS[flaw](*states.values()), strict=True)), 50), record)


@pytest.mark.slow
@pytest.mark.parametrize("pace", [1 / 86_400, 1000])
def test_the_unit_of_time_changes_nothing(pace):
    states = states_of(textbook("FitzHugh-Nagumo"))
    usual, other = (infer_states(states, 50 * factor, 50 / factor).coupling() for factor in (1, pace))
    np.testing.assert_allclose(other[["strength", "high"]] / pace, usual[["strength", "high"]], atol=0.01)


@pytest.mark.slow
def test_a_coupling_that_switches_is_followed_beside_a_rate_that_sweeps():
    steps = {"kind": "steps", "times": [0, 400, 700], "values": [0, 2 * PUSH, PUSH]}
    sweep = {"kind": "ramp", "times": [0, 1000], "values": [1.0, 1.3]}
    fit = infer_states(van_der_pol([(1, 2, steps)], [0.73, sweep], 1000), 50)
    rows, rates = fit.coupling().query("source == '1'"), fit.frequency().query("oscillator == '2'")
    np.testing.assert_allclose(rows.strength, np.repeat([0, 0.3, 0.15], [8, 6, 6]), atol=0.04)
    np.testing.assert_allclose(rates.natural_hz, 1 + 0.3 * rates.time / 1000, atol=0.01)


@pytest.mark.slow
def test_a_network_has_its_links_and_no_others():
    fit = infer_states(van_der_pol([(1, 2, PUSH), (2, 3, PUSH), (3, 2, 2 * PUSH)], [0.73, 1.17, 0.9]), 50)
    strengths = fit.coupling().groupby(["source", "target"]).strength.mean()
    np.testing.assert_allclose(strengths[[("1", "2"), ("2", "3"), ("3", "2")]], [0.15, 0.15, 0.3], atol=0.03)
    assert fit.links().query("significant")[["source", "target"]].sum(axis=1).tolist() == ["12", "23", "32"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "options", [{"order": 1}, {"basis": "difference"}, {"propagation": "none"}, {"drivers": ["1"]}]
)
def test_the_options_of_infer_hold(options):
    fit = infer_states(states_of(textbook("van der Pol")), 50, **options)
    terms = {"order": 9, "basis": 5, "propagation": 25}.get(next(iter(options)))
    assert len(fit.basis["2"]) == terms if terms else fit.drivers == ("1",)
    assert fit.coupling().query("source == '1'").significant.mean() > 0.9


@pytest.mark.slow
@pytest.mark.parametrize("variables", [2, 3])
def test_chaos_has_no_isochrons_and_is_flagged(variables):
    record = simulate("rossler", seed=7, changes={"observe": {"kind": "states", "noise": 0.05}})
    fit = infer_states({name: values[:, :variables] for name, values in states_of(record).items()}, record.fs)
    assert fit.coupling()["flags"].str.contains("apparent").all()
    assert fit.links(alpha=0.01).significant.tolist() == [True, False]


def loop(cycles=40, samples=25):
    phase = np.arange(cycles * samples) * 2 * np.pi / samples
    return np.column_stack([np.cos(phase), np.sin(phase)]) + np.random.default_rng(0).normal(0, 0.05, (len(phase), 2))


@pytest.mark.parametrize(
    ("states", "cause"),
    [
        (loop(), "must be a dict"),
        ({"a": loop().T, "b": loop()}, r"needs the shape \(samples, variables\)"),
        ({"a": loop(12), "b": loop()}, "'a': it has 1. cycles"),
        ({"a": loop(200, 5), "b": loop()}, "samples a cycle"),
        ({"a": loop() * [1, 0], "b": loop()}, "variable 2 is constant"),
        ({"a": loop()[:, [0, 0]], "b": loop()}, "rise and fall together"),
        ({"a": np.tile(loop(), 4), "b": loop()}, "8 variables"),
        ({"a": loop() * [1, np.nan], "b": loop()}, "0 cycles in which every variable is known"),
    ],
)
def test_bad_states_are_refused_with_their_cause(states, cause):
    with pytest.raises(InputError, match=cause):
        infer_states(states, 25)
