"""Figures for a paper."""

import base64
import re

import numpy as np
import pandas as pd
import pytest

from phasebench.common import canvas
from phasebench.evaluation.configuration.scenario import FigureSpec, load_scenario
from phasebench.evaluation.figures import curves
from phasebench.evaluation.figures.material import Material, plain
from phasebench.evaluation.quantities.series import Series


@pytest.mark.parametrize(
    ("journal", "shape", "inches"),
    [("column", (1, 3), 3.4), ("column", (2, 3), 7), ("page", (1, 3), 7), (None, (1, 3), 10.5)],
)
def test_a_figure_has_its_journals_width_and_a_letter_on_each_panel(journal, shape, inches):
    with canvas.style(["svg"], journal):
        figure, grid = canvas.panels(*shape)
        svg = base64.b64decode(canvas.picture(figure, "").files["svg"]).decode()
    assert float(re.search(r'width="([\d.]+)pt', svg)[1]) == pytest.approx(72 * inches) and grid.shape == shape
    assert "".join(text.get_text() for axes in grid.flat for text in axes.texts) == "abcdef"[: grid.size] * bool(
        journal
    )


def test_variants_get_plain_labels():
    assert [plain(name) for name in ("pulses_1_2", "E=0.1", "far,states")] == ["pulses 1:2", "E = 0.1", "far, states"]


def test_the_curves_of_links_are_those_worked_out_by_hand_and_equal_ones_differ_in_line(monkeypatch):
    def series(*values):
        return Series(("1->2", "1->3", "2->1", "2->3"), np.array(values, dtype=float).reshape(1, 1, 4, 1))

    truth = {"present": series(1, 0, 1, 0)}
    said = {"link_p": series(0.01, 0.02, 0.3, 0.9), "link_found": series(1, 1, 0, 0)}
    material = Material(
        load_scenario("network3"), ["a", "b"], pd.DataFrame(), lambda _, who: said if who else truth, None, None
    )
    monkeypatch.setattr(curves, "picture", lambda figure, *_: figure)
    ((roc, recall),) = (figure.axes for figure in curves.link_curves(material, FigureSpec(kind="link_curves")))
    assert roc.lines[0].get_xydata().tolist() == [[0, 0], [0, 0.5], [0.5, 0.5], [0.5, 1], [1, 1]]
    assert recall.lines[0].get_ydata() == pytest.approx([1, 1, 1 / 2, 2 / 3, 1 / 2])
    assert roc.lines[1].get_xydata().tolist() == recall.lines[1].get_xydata().tolist() == [[0.5, 0.5]]
    first, second = roc.lines[0], roc.lines[2]
    assert first.get_linewidth() > second.get_linewidth() and first.get_linestyle() != second.get_linestyle()
