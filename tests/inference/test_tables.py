import doctest
import importlib

import numpy as np
import pandas as pd
import pytest

from phasebench.inference import InputError, infer
from support import FS, ROOT, phases


@pytest.fixture(scope="module")
def fit():
    return infer(pd.DataFrame(phases(400, noise=0.002), columns=["heart", "lung"]), FS, window=200)


def test_columns_are_the_promised_ones(fit):
    promised = {
        "coefficients": "time oscillator term mean sd",
        "noise": "time a b intensity",
        "frequency": "time oscillator natural_hz natural_sd mean_hz",
        "coupling": "time source target strength low high noise_floor p_value q_value significant "
        "slow_strength slow_low slow_high",
        "direction": "time a b index low high significant",
        "windows": "time start end collinearity",
    }
    for name, columns in promised.items():
        assert list(getattr(fit, name)().columns) == [*columns.split(), "flags"]
    assert fit.times.tolist() == [100, 300]
    assert fit.oscillators == ("heart", "lung")
    assert {"const", "sin(p1)", "cos(p1-2*p2)"} <= set(fit.coefficients().term)


def test_measures_have_the_true_values(fit):
    np.testing.assert_allclose(fit.frequency().natural_hz, [1.1, 2.77] * 2, atol=0.002)
    links = fit.coupling().set_index(["source", "target"]).sort_index().strength
    np.testing.assert_allclose(links["heart", "lung"], np.hypot(0.5, 0.2), atol=0.015)
    np.testing.assert_allclose(links["lung", "heart"], 0.3, atol=0.015)
    np.testing.assert_allclose(fit.direction()["index"], 0.284, atol=0.03)


def test_coupling_function_is_the_true_one_within_its_uncertainty(fit):
    function = fit.coupling_function("lung", "heart", time=100, points=16)
    error = function.value + 0.3 * np.sin(function.p1 - function.p2)
    assert len(function) == 256
    assert error.abs().max() < 0.05
    assert 0.3 < (error / function.sd).std() < 1.5
    assert len(fit.coupling_function("heart", "lung", points=4)) == 32


def test_terms_in_the_own_phase_are_no_coupling():
    own = [{"target": 1, "phases": {1: 1}, "sin": 2.0}]
    assert infer(phases(noise=0.002, couplings=own), FS, window=200).coupling().strength.max() < 0.04


def test_a_joint_source_is_named_and_found():
    joint = [{"target": 3, "phases": {2: 1, 4: -1}, "sin": 0.4}]
    data = phases(frequency_hz=[1.11, 2.13, 2.97, 0.8], noise=0.01, couplings=joint)
    fit = infer(data, FS, window=200, basis=["p2-p4", "p1"])
    links = fit.coupling(alpha=1e-4)
    assert links[links.significant][["source", "target"]].to_numpy().tolist() == [["2+4", "3"]]
    assert list(fit.coupling_function("2+4", "3", points=3).columns[1:4]) == ["p2", "p3", "p4"]


def test_editing_a_table_does_not_change_the_fit(fit):
    table = fit.coefficients()
    table.loc[:, "mean"] = 0.0
    assert fit.coefficients()["mean"].iloc[0] > 6


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit: fit.coupling_function("heart", "liver"), "it has heart → lung"),
        (lambda fit: fit.covariance(900), "no window"),
        (lambda fit: fit.coupling(alpha=5), "between 0 and 1"),
        (lambda fit: fit.coupling_function("heart", "lung", points=10**5), "fewer points"),
    ],
)
def test_bad_questions(fit, call, message):
    with pytest.raises(InputError, match=message):
        call(fit)


@pytest.mark.parametrize(
    "path",
    [path for path in sorted((ROOT / "inference").rglob("*.py")) if ">>>" in path.read_text()],
    ids=lambda path: path.stem,
)
def test_docstring_examples(path):
    module = ".".join(path.relative_to(ROOT / "inference").with_suffix("").parts).removesuffix(".__init__")
    result = doctest.testmod(importlib.import_module(f"phasebench.inference.{module}"))
    assert result.attempted and not result.failed
