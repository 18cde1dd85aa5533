"""The suite is frozen, and its shipped scores are those that today's code gives."""

import numpy as np
import pytest

from phasebench.common.errors import UsageError
from phasebench.evaluation import compare_runs, load_run, run_benchmark
from phasebench.evaluation.configuration.method import built_in_methods
from phasebench.evaluation.configuration.profile import load_profile
from phasebench.evaluation.quantities.truth import true_quantities
from phasebench.evaluation.regression.matching import SETTINGS, _differences
from phasebench.evaluation.run import REFERENCE, read_run
from phasebench.evaluation.suite.checksums import check_record, shipped
from phasebench.evaluation.suite.reference import reference_for
from phasebench.evaluation.suite.shipping import checksums_of
from phasebench.evaluation.workflow.plan import Plan
from phasebench.simulators import simulate
from phasebench.simulators.scenarios import suite_names

PARTS = Plan(load_profile("v1")).parts
NO_JOB = {"trials", "one_channel", "group", "rhythm"}


@pytest.mark.parametrize("job", suite_names())
@pytest.mark.parametrize("whole", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_no_change_has_altered_the_records(job, whole):
    part = PARTS[job]
    for variant in part.scenario.cases:
        for replicate in range(part.replicates) if whole else [part.replicates - 1]:
            expected = shipped()[part.record_name(variant, replicate)]
            assert checksums_of(part, variant, replicate) == pytest.approx(expected, abs=1e-6), variant


def test_the_checksums_allow_for_rounding_and_for_nothing_else():
    part = PARTS["v1_nulls"]
    name, case = part.record_name("linked", 0), part.scenario.cases["linked"]

    def check(change=lambda data: data, **options):
        run = simulate("v1_nulls", "linked", **options)
        check_record(name, change(run.phases.to_numpy()), true_quantities(run._truth_of[0], case.grid))

    check(lambda data: data * (1 + 1e-13 * np.random.default_rng(0).normal(size=data.shape)))
    for change in (
        {"seed": 1},
        {"training": True},
        {"changes": {"system.noise": 0.0505}},
        {"changes": {"sampling.substeps": 1}},
        {"change": lambda data: data[:, ::-1]},
    ):
        with pytest.raises(UsageError, match="comes out otherwise"):
            check(**change)


def test_the_shipped_scores_are_of_todays_tasks_and_of_every_method():
    manifest, scores, _ = read_run(REFERENCE)
    assert len(shipped()) == sum(part.replicates * len(part.scenario.cases) for part in PARTS.values())
    for job, part in PARTS.items():
        assert (
            scores[scores.scenario == job].groupby(["variant", "method"]).replicate.nunique().eq(part.replicates).all()
        )
        assert list(manifest["scenarios"][job]["variants"]) == part.frozen
        for variant, then in manifest["scenarios"][job]["variants"].items():
            now = part.scenario.cases[variant].model_dump(mode="json")
            assert [path for key in SETTINGS for path in _differences(then[key], now[key], key)] == []
    assert set(scores.method) == {name for name, method in built_in_methods().items() if method.kind not in NO_JOB}
    assert sum(path.stat().st_size for path in REFERENCE.iterdir()) < 5e6


@pytest.mark.parametrize(
    ("profile", "joined"),
    [
        ({"scenarios": ["v1_tracking"]}, 4),
        ({"scenarios": {"v1_tracking": {"set": {"labels": {"jump": "Steps"}}, "variants": ["jump"]}}}, 1),
        ({"scenarios": {"v1_tracking": {"set": {"sampling.substeps": 8}}}}, 1),  # One variant sets its own.
        ({"scenarios": {"v1_tracking": {"set": {"scoring.step": 10}}}}, 0),
        ({"scenarios": "v1", "seed": 1}, 0),
        ({"scenarios": "v1", "refine": 2}, 0),
    ],
)
def test_the_reference_joins_only_the_suites_own_records(profile, joined):
    reference = reference_for(
        list(Plan(load_profile(profile | {"methods": ["paper"], "replicates": 3})).parts.values())
    )
    assert (reference.scores.variant.nunique() if reference else 0) == joined
    assert not reference or ("paper" not in reference.methods and reference.scores.replicate.max() == 2)


@pytest.mark.slow
def test_a_sample_gives_the_shipped_scores_of_auto(tmp_path):
    run = run_benchmark({"scenarios": "v1", "methods": ["auto"], "replicates": 2}, tmp_path, progress=False)
    assert compare_runs("v1", run, methods=["auto"]).passed
    both = run.scores.merge(load_run("v1").scores, on=list(run.scores.columns[:-1])).query(
        "metric.str.endswith('rmse')"
    )
    assert len(both) > 30 and both.value_x.to_numpy() == pytest.approx(both.value_y.to_numpy(), rel=0.05)
