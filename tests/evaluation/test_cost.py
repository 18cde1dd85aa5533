"""The work that a run is spared, and the estimate of what is left."""

import pytest

from phasebench.evaluation.configuration.profile import load_profile
from phasebench.evaluation.studies import profile_time
from phasebench.evaluation.workflow.plan import scenario_plan
from phasebench.evaluation.workflow.stages.simulate import simulated_data
from phasebench.simulators.systems.base import System


def part_of(scenario, **entry):
    return scenario_plan(load_profile({"format_version": 1, "scenarios": {scenario: entry}}), scenario)


def test_states_are_simulated_without_their_phases_unless_a_score_asks_for_those(monkeypatch):
    variant, changes = "van der Pol,far,states", {"sampling.duration": 200}
    plain, scored = (
        part_of("limit_cycles", variants=[variant], set=changes | more)
        for more in ({}, {"scoring.metrics": ["waveform"], "tasks": {}, "figures": []})
    )
    assert [part.has_own_truth(part.scenario.cases[variant]) for part in (plain, scored)] == [False, True]
    assert plain.folder != scored.folder
    monkeypatch.setattr(System, "measure", lambda *_: 1 / 0)
    assert simulated_data(plain, variant, 0).ndim == 3
    with pytest.raises(ZeroDivisionError):
        simulated_data(plain, variant, 0, observed=False)


def test_one_record_stands_for_every_variant_and_replicate(monkeypatch):
    monkeypatch.setattr(profile_time, "seconds_of", lambda work: 2.0)
    part = part_of("noise_sweep", replicates=10, methods=["paper"], more_methods={"auto": 3})
    variants = len(part.scenario.cases)
    assert dict(profile_time.parts_of(part)) == {
        "simulation": 20 * variants,
        "paper": 20 * variants,
        "auto": 6 * variants,
    }
