"""The report's verdicts, on scores whose right reading is known."""

import numpy as np
import pandas as pd
import pytest

from phasebench.evaluation.configuration.method import built_in_methods
from phasebench.evaluation.configuration.profile import load_profile
from phasebench.evaluation.configuration.scenario import load_scenario
from phasebench.evaluation.report.claims import CLAIMS, claims_table
from phasebench.evaluation.report.fairness import comparable, is_rival, varies
from phasebench.evaluation.report.findings import error_ratios, run_findings
from phasebench.evaluation.report.leaderboard import leaderboard
from phasebench.evaluation.report.overview import overview, ranked
from phasebench.evaluation.report.tasks import standings
from phasebench.evaluation.run import SCORE_COLUMNS
from phasebench.evaluation.scoring.summary import summarise
from phasebench.evaluation.workflow.plan import Plan
from phasebench.evaluation.workflow.stages.score import COST_COLUMNS
from phasebench.simulators.scenarios import scenario_names

JUST = {
    "Its rule follows": [(0.08, 0.1, 0.1), (0.099, 0.1, 0.3)],
    "The scatter": [(0.01, 0.03), (0.01, 0.011)],
    "The best window": [(1, 0.05, 0.06), (1, 0.05, 0.051)],
    "The locked phase pair": [(2,), (199,), (0,), (9,)],
    "Its entropy": [(0.7,), (0.002,)],
    "The inferred map": [(0.95, 0.95, 1, 0), (0.8, 1, 1, 0), (1, 1, 1, 1)],
    "The Poincaré pair": [(0.3, 0.3), (0, 0.3), (1, 0.3)],
    "The detection": [(1,), (0.9,)],
    "The directionality": [(0.97,), (0.9,)],
    "A coupling function": [(0.95,), (0.85,)],
    "The driven": [(1, 0.2), (0.9, 0.2), (1, 0.4)],
    "Surrogates": [(0.95,), (0.8,)],
    "The changing topology": [(0.97,), (0.9,)],
}
"""For each claim, scores with which it holds, and then some with which it does not."""


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.text[:30])
def test_each_claim_can_hold_and_can_fail(claim):
    (cases,) = (own for start, own in JUST.items() if claim.text.startswith(start))
    verdicts = []
    for values in cases:
        rows = [(*key.split("/"), value) for key, value in zip(claim.scores, values, strict=True)]
        summary = pd.DataFrame(rows, columns=["scenario", "variant", "method", "metric", "value"])
        verdicts += [row[-1] for row in claims_table(summary)[0][2] if row[0] == claim.text]
    assert verdicts == ["yes"] + ["no"] * (len(cases) - 1)


def test_the_claims_rest_on_the_papers_method_alone_and_the_paper_profile_runs_them():
    parts = Plan(load_profile("paper")).parts
    for scenario, variant, name, _ in (key.split("/") for claim in CLAIMS for key in claim.scores):
        case = parts[scenario].scenario.cases[variant]
        settings = case.settings_for(parts[scenario].methods[name])
        assert settings["propagation"] in ("paper", "full", "none") and not settings.get("debiased")
        assert case.system.size == 2 or settings["basis"] != "auto"


def scores(*rows):
    listed = [(*row[:3], k, row[3], value) for row in rows for k, value in enumerate(row[4])]
    return pd.DataFrame(listed, columns=SCORE_COLUMNS)


def test_methods_are_compared_on_shared_replicates_and_against_the_best_window():
    table = scores(
        ("propagation", "default", "auto", "strength_rmse", [1, 1, 0.01, 0.01]),
        ("propagation", "default", "paper", "strength_rmse", [9, 9, 9, 9]),
        ("propagation", "default", "paper_tuned", "strength_rmse", [2, 2]),
        ("propagation", "default", "forward", "strength_rmse", [1.5, 1.5]),
        *(("window_sweep", f"window={w}", "auto", "strength_rmse", [1]) for w in (0.5, 50)),
        *(("window_sweep", f"window={w}", "paper", "strength_rmse", [x]) for w, x in ((0.5, 100), (50, 0.8))),
    )
    scenarios = list(map(load_scenario, ["propagation", "window_sweep"]))
    fair = summarise(comparable(table, scenarios))
    rivals = [name for name, own in built_in_methods().items() if is_rival(own)]
    names = [scenario.name for scenario in scenarios]
    ratios = error_ratios(fair, names, rivals, "strength").set_index("rival").ratio
    assert ratios.to_dict() == pytest.approx({"paper_tuned": 0.5, "paper": 1.25})
    said = " ".join(run_findings(fair, fair, [], names, rivals))
    assert "typically 0.79 times" in said and "1.25 times, against paper on window_sweep (window=50)" in said


@pytest.mark.slow
def test_the_rough_scenarios_count_as_varying_and_the_steady_ones_do_not():
    varying = {name for name in scenario_names() if varies(load_scenario(name))}
    assert {"rough_schedules", "network4", "poincare_function"} <= varying
    assert not varying & {"stationary", "noise_sweep", "shear", "signals_tracking"}


def test_a_method_that_ran_only_the_easy_case_is_ranked_on_that_alone():
    table = scores(
        *(("s", "easy", name, "topology_f1", [x]) for name, x in (("a", 1.0), ("b", 0.95), ("lazy", 0.9))),
        *(("s", f"hard{k}", name, "topology_f1", [x]) for k in range(3) for name, x in (("a", 0.2), ("b", 0.5))),
    )
    found = leaderboard(comparable(table, []), pd.DataFrame(columns=COST_COLUMNS), {}, {"s": "t"})
    assert [(title, [row[0] for row in rows]) for title, _, rows in found] == [
        ("Topology, in 4 cases of s", ["b", "a"]),
        ("Topology, in 1 case of s", ["a", "b", "lazy"]),
    ]


def test_the_leaderboard_puts_the_fewest_false_links_first_and_shows_the_power_too():
    table = scores(
        *(("s", "v", name, "link_test_false_positives", [x]) for name, x in (("eager", 0.4), ("careful", 0.04))),
        *(("s", "v", name, "link_test_power", [x]) for name, x in (("eager", 1), ("careful", 0.8))),
    )
    found = leaderboard(comparable(table, []), pd.DataFrame(columns=COST_COLUMNS), {}, {"s": "t"})
    assert [(title.partition(",")[0], rows[0][0]) for title, _, rows in found] == [
        ("False links", "careful"),
        ("Real links found", "eager"),
    ]


def opening(replicates):
    accuracies = (("auto", 0.9), ("adler", 1.0), ("slips", 0.5))
    table = scores(
        *(
            ("sync_plane", "default", name, "sync_accuracy", np.arange(replicates) < x * replicates)
            for name, x in accuracies
        ),
        *(
            ("hidden_driver", "close", name, "link_test_false_positives", [0.4] * replicates)
            for name in ("auto", "paper")
        ),
        ("hidden_driver", "far", "auto", "link_test_false_positives", [0]),
    ).astype({"value": float})
    scenarios = list(map(load_scenario, ["sync_plane", "hidden_driver"]))
    tasks, summary = standings(comparable(table, scenarios), scenarios), summarise(table)
    return tasks, " ".join(run_findings(summary, summary, tasks, [], []))


def test_the_opening_says_who_wins_where_we_lose_and_where_all_fail():
    (border, driver), said = opening(200)
    assert (border.leaders, border.behind, border.failing) == (["adler"], ["auto", "slips"], ["slips"])
    assert (driver.leaders, driver.defeats_all, border.defeats_all) == ([], True, False)
    assert "loses at “Find the border of locking” in sync_plane (to adler)" in said
    assert "Every method that was scored fails at “Find no link under a hidden driver”" in said
    assert overview([border, driver], {}, []).image.startswith("data:image/png")


@pytest.mark.parametrize("replicates", [1, 2])
def test_the_same_scores_from_a_handful_of_records_give_no_verdict(replicates):
    tasks, said = opening(replicates)
    assert [(task.leaders, task.behind, task.failing) for task in tasks] == [([], [], [])] * 2 and not said


def test_a_method_that_answers_only_the_easy_records_does_not_lead():
    errors = np.linspace(0.01, 0.2, 10)
    table = scores(
        *(("propagation", "default", name, "strength_rmse", errors * x) for name, x in (("auto", 0.5), ("paper", 1))),
        ("propagation", "default", "picky", "strength_rmse", [0.001, 0.002, *[np.nan] * 8]),
        ("propagation", "default", "picky", "missing", [0, 0, *[1] * 8]),
    )
    (task,) = standings(comparable(table, []), [load_scenario("propagation")])
    assert (task.leaders, list(task.scores), task.incomplete) == (["auto"], ["auto", "paper", "picky"], {"picky"})


def test_a_wide_interval_neither_leads_nor_ranks_high():
    wobble = np.linspace(-0.02, 0.02, 8)
    f1 = {"auto": 0.85 + wobble, "paper": 0.82 - wobble / 9, "claims_all": [0.7] * 8}
    table = scores(*(("v1_networks", "weak", name, "topology_f1", values) for name, values in f1.items()))
    (task,) = standings(comparable(table, []), [load_scenario("v1_networks")])
    assert task.verdict("claims_all", "auto") == "unclear" and task.leaders == ["auto"]
    assert ranked([task]) == list(f1)
