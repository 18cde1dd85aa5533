"""The long profiles seldom run, so a method of theirs could stop working unseen."""

import pytest

from phasebench.evaluation.configuration.profile import load_profile
from phasebench.evaluation.studies.profile_time import LONG_PROFILES
from phasebench.evaluation.workflow.plan import scenario_plan
from phasebench.evaluation.workflow.stages.infer import estimated
from phasebench.evaluation.workflow.stages.simulate import simulated_data


def on_one_record(part, method, variant=None):
    variant = variant or next(iter(part.scenario.cases))
    return estimated(part.methods[method], part.scenario.cases[variant], simulated_data(part, variant, 0))


@pytest.mark.parametrize("name", [*LONG_PROFILES, "indices"])
@pytest.mark.slow
def test_each_method_of_a_long_profile_gives_something_to_score(name):
    profile = load_profile(name)
    parts = [scenario_plan(profile, scenario) for scenario in profile.scenarios]
    first_with = {method: part for part in reversed(parts) for method in part.methods}
    for method, part in first_with.items():
        assert on_one_record(part, method).keys() - {"cost"}, f"{method} on {part.scenario.name}"


@pytest.mark.parametrize(("variant", "is_linked"), [("coupled,cosine", True), ("uncoupled,cosine", False)])
def test_two_filters_on_one_channel_tell_a_link_between_plain_waves_from_none(variant, is_linked):
    found = on_one_record(scenario_plan(load_profile("experiments"), "one_channel"), "two_filters", variant)
    assert (found["link_found"].select(["1->2"]).value.mean() > 0.5) == is_linked
