"""Results draw themselves, and show a summary in a notebook."""

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

from phasebench.evaluation import load_run
from phasebench.inference import infer
from support import FS, ROOT, phases, quiet_infer

mpl.use("agg")
NAMES = ["<i>a", r"$\nonsense{$"]


@pytest.fixture(autouse=True)
def closed():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def fit():
    return infer(pd.DataFrame(phases(200), columns=NAMES), FS)


@pytest.mark.parametrize(
    ("kind", "names", "table", "column"),
    [
        ("frequency", NAMES[1:], "frequency", "natural_hz"),
        ("coupling", NAMES[::-1], "coupling", "strength"),
        ("direction", NAMES[::-1], "direction", "index"),
        ("locking", NAMES, "sync", "p_sync"),
    ],
)
def test_a_curve_is_that_of_the_table(fit, kind, names, table, column):
    figure, axes = pyplot.subplots()
    assert fit.plot(kind, *names, ax=axes) is figure
    rows = getattr(fit, table)()
    rows = rows[rows.iloc[:, 1] == names[0]] if kind in ("frequency", "coupling") else rows
    np.testing.assert_array_equal(axes.lines[0].get_xydata(), rows[["time", column]])
    figure.canvas.draw()  # A name is text, and no formula.


def test_links_get_a_panel_each_or_share_the_axes_given(fit):
    assert len(fit.plot().axes) == 2
    figure, axes = pyplot.subplots()
    fit.plot(ax=axes)
    figure.canvas.draw()
    assert sum("→" in text.get_text() for text in axes.get_legend().texts) == 2


def test_a_coupling_function_has_the_source_on_its_second_axis(fit):
    _, axes = pyplot.subplots()
    fit.plot("coupling_function", *NAMES, ax=axes).canvas.draw()
    grid = np.linspace(0, 2 * np.pi, 29)
    truth = 0.5 * np.sin(grid) + 0.2 * np.cos(grid)
    np.testing.assert_allclose(axes.collections[0].get_array(), np.tile(truth[:, None], 29), atol=0.12)
    assert NAMES[0] in axes.get_ylabel()
    assert [own.name for own in fit.plot("coupling_function").axes] == ["3d", "3d"]


def test_a_network_has_an_arrow_for_each_link_and_a_locked_pair_its_gains():
    pull = [{"target": 2, "phases": {1: 1, 2: -1}, "sin": 0.6}]
    (axes,) = infer(phases(200, frequency_hz=[1, 1.7, 2.6], couplings=pull), FS).plot("network").axes
    assert sum(getattr(text, "arrow_patch", None) is not None for text in axes.texts) == 1
    locked = quiet_infer(phases(300, frequency_hz=[1, 1], noise=0.02, couplings=pull), FS)
    assert locked.plot("gain", "1", "2").axes[0].lines[0].get_ydata().mean() == pytest.approx(0.6, rel=0.3)
    assert len(locked.plot("coupling", "1", "2").axes[0].patches) == len(locked.times)  # All of it is shaded.


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (["strength"], {}, "kind must be one of frequency, coupling"),
        (["coupling", "heart"], {}, "no coupling for heart; it has <i>a"),
        (["frequency", "a", "b"], {}, "takes oscillator, and got a, b"),
        (["coupling"], {"time": 3}, "only a coupling function"),
        (["coupling"], {"ax": "left"}, "ax must be one matplotlib axes"),
    ],
)
def test_bad_requests(fit, arguments, options, message):
    with pytest.raises(ValueError, match=message):
        fit.plot(*arguments, **options)


def test_a_notebook_shows_the_strengths_with_names_as_text(fit):
    shown, strength = fit._repr_html_(), fit.coupling().groupby("source").strength.median()[NAMES[0]]
    assert f"<td>{strength:.3g}</td>" in shown and "&lt;i&gt;a" in shown and "<i>" not in shown


def test_a_run_draws_its_scores():
    run = load_run(ROOT / "tests/released/v1/run")
    rows = run.summary.query("metric == 'strength_rmse' and scenario == 'stationary'")
    (axes,) = run.plot("strength_rmse", "stationary").axes
    np.testing.assert_allclose(sorted(bar.get_height() for bar in axes.patches), sorted(rows.value))
    assert len(run.plot().axes) == len(run.manifest["scenarios"]) and "strength_rmse" in run._repr_html_()
    with pytest.raises(ValueError, match="Did you mean 'strength_rmse'"):
        run.plot("strength_rms")
