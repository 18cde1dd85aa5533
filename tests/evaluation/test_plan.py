"""`plan`, against tests whose power is known and against fresh records."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, chi2, ncx2

from phasebench.evaluation import plan
from phasebench.evaluation.studies.twins import PULL, _shows, fit_of, pair
from phasebench.evaluation.twins import designs
from phasebench.evaluation.twins.curve import power_curve
from phasebench.evaluation.twins.worlds import lasting, strength_in, with_strengths
from phasebench.simulators import simulate

TYPED = {"rates": (1, 1.4), "noise": 0.05, "strength": 0.2}


@pytest.mark.parametrize(("freedom", "floor"), [(2, 0), (20, 0), (2, 0.004)])
def test_the_curve_is_that_of_a_chi_squared_test(freedom, floor):
    sizes = np.repeat(np.geomspace(1, 8, 7), 100)
    p_values = np.maximum(chi2.sf(ncx2.rvs(freedom, sizes**2, random_state=0), freedom), floor)
    curve = power_curve(sizes, p_values, 0.05)

    def exact(size):
        return ncx2.sf(chi2.isf(0.05, freedom), freedom, size**2)

    assert exact(curve.size_for(0.8)[0]) == pytest.approx(0.8, abs=0.04)
    assert np.median(curve.power(sizes[::100]), axis=0) == pytest.approx(exact(sizes[::100]), abs=0.05)


def test_a_changed_world_has_the_strength_and_the_length_that_were_asked_for():
    ramp = {"kind": "ramp", "times": [0, 100], "values": [0.2, 0.6]}
    oscillators = [
        {"name": "a", "terms": {"const": 5}},
        {"name": "b", "terms": {"const": 7, "cos(p1)": ramp, "sin(p2)": 1}},
    ]
    world = {"system": {"kind": "equations", "oscillators": oscillators, "noise": 0.01}, "sensors": [{}, {}]}
    world |= {"sampling": {"duration": 100, "fs": 10}}
    changed = with_strengths(with_strengths(world, {("a", "b"): 0.1}, True), {("b", "a"): 0.3}, False)
    truth = simulate(lasting(changed, 400, 0.25)).truth["coupling"].groupby("source").strength
    assert truth.mean().tolist() == pytest.approx([0.1, 0.3]) and truth.max()["a"] == pytest.approx(0.15, abs=0.006)
    assert (
        strength_in(world, ("a", "b")) == pytest.approx(0.4)
        and changed["system"]["oscillators"][1]["terms"]["sin(p2)"] == 1
    )


def test_a_plan_has_its_table_its_page_and_the_power_of_a_group(tmp_path):
    design = plan(**TYPED, replicates=3, subjects=[1, 10], lengths=[30, "2min"], cores=1)
    table = design.table.set_index(["subjects", "length"])
    assert (
        20 < design.length < 200
        and table.power[1, 30] < 0.7 < table.power[1, 120]
        and table.width[1].is_monotonic_decreasing
    )
    assert table.power[10, 30] == pytest.approx(binom.sf(2, 10, table.power[1, 30]), abs=0.01)
    assert "<img" in design.save(tmp_path).read_text() and "One record shows" in design.paragraph


@pytest.mark.parametrize(("strength", "has_pilot"), [(0.12, False), (0.02, False), (0.12, True)])
@pytest.mark.slow
def test_the_planned_length_has_its_power_on_fresh_records(strength, has_pilot):
    given = (
        {"pilot": fit_of("phases", pair((1, 1.4), 0.05, PULL | {"sin": 0.3}, 300, 5).phases, 5)} if has_pilot else TYPED
    )
    length = plan(**given | {"strength": strength}, seed=5).length
    assert 0.66 <= np.mean([_shows("phases", (1, 1.4), 0.05, strength, length, 500 + k) for k in range(80)]) <= 0.93


@pytest.mark.slow
def test_the_command_and_a_link_too_strong_to_need_planning(tmp_path, command):
    code, said = command(
        "plan", "--rates", "1,1.4", "--noise", 0.001, "--strength", 0.5, "--replicates", 6, "--out", tmp_path
    )
    assert code == 0 and "Even 20 s, the shortest" in said and pd.read_csv(tmp_path / "plan.csv").power.min() > 0.8


def test_what_cannot_be_planned_is_refused_with_its_cause(command):
    uncoupled = fit_of("phases", pair((1, 1.4), 0.05, PULL | {"sin": 0}, 100, 0).phases, 0)
    for options, words in (
        ({"rates": (1, 2), "noise": 0.1}, "`strength` is missing"),
        (TYPED | {"rates": (1,)}, "two numbers"),
        (TYPED | {"rates": (1, 1)}, "must differ"),
        (TYPED | {"noise": 0}, "noise"),
        (TYPED | {"data": "video"}, "one of phases, signals, events"),
        (TYPED | {"subjects": [2]}, "at least the 4"),
        (TYPED | {"power": 80}, "between 0 and 1"),
        (TYPED | {"lengths": ["soon"]}, "takes seconds"),
        (TYPED | {"pilot": uncoupled}, "a pilot gives its own"),
        ({"pilot": uncoupled}, "its strength there is noise"),
        ({"pilot": uncoupled, "link": ("1", "3"), "strength": 0.1}, "unknown link"),
    ):
        with pytest.raises(ValueError, match=words):
            plan(**options)
    code, said = command("plan", "--rates", "1,2", "--noise", "0.1", "--strength", "0.1", "--sensor-noise", "-1")
    assert code == 2 and "--sensor-noise" in said


def test_a_pilots_doubtful_link_is_not_the_one_planned_for(monkeypatch):
    tests = {("1", "2"): (0.01, True), ("2", "1"): (1e-9, False)}
    tests = {ends: {"p_value": p, "significant": True, "established": sound} for ends, (p, sound) in tests.items()}
    monkeypatch.setattr(designs, "tests_of", lambda subject: tests)
    pilot = fit_of("phases", pair((1, 1.4), 0.05, PULL | {"sin": 0.3}, 100, 0).phases, 0)
    assert designs.design_of(pilot, *[None] * 7)[2] == ("1", "2")
