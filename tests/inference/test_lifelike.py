"""Noise in bouts, cycles that are long and short by turns, and timings that are shared."""

import numpy as np
import pandas as pd
import pytest

from phasebench.inference import find_rhythm, infer, infer_events, infer_signals, phase_from_events
from phasebench.inference.model.tuning import tuned
from phasebench.inference.observe.signals.bouts import bout_weights, without_tails
from phasebench.simulators import simulate
from support import phases

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")


def fit_of(variant, seed, **changes):
    run = simulate("lifelike", variant, seed, changes=changes)
    bands = {"1": (0.15, 0.45)} if variant.startswith("breathing") else None  # The search refuses one belt in 25.
    return infer_signals(run.signals, run.fs, bands) if run.events is None else infer_events(run.events)


def unwarned(table):
    return table.significant & ~table["flags"].str.contains("crosstalk|common_input")


def test_steady_gaussian_noise_is_left_as_it_is():
    noise = np.random.default_rng(0).normal(size=4000)
    assert (bout_weights(noise) == 1).all() and without_tails(noise) is noise


def test_a_bout_counts_for_less_and_no_weight_looks_ahead():
    sizes = np.where(np.arange(4000) % 500 < 100, 5, 1)
    noise = sizes * np.random.default_rng(0).normal(size=4000)
    weights = bout_weights(noise)
    assert np.median(weights[sizes == 1]) > 3 * np.median(weights[sizes == 5])
    assert weights[500::500].mean() > 0.8 * np.median(weights[sizes == 1])


def test_heavy_tails_cost_less_and_a_small_effect_passes_whole():
    rng = np.random.default_rng(0)
    noise, wave = rng.standard_t(3, 200_000), np.sin(np.arange(200_000))
    scores = without_tails(noise + 0.2 * wave)
    assert scores.var() < 0.6 * noise.var() and 2 * np.mean(scores * wave) == pytest.approx(0.2, rel=0.06)


@pytest.mark.slow
def test_a_strangers_heart_does_not_act_on_a_belt_with_bouts_of_noise():
    def false_share():
        return (
            pd.concat(fit_of("bouts,none", seed).coupling() for seed in range(100, 130))
            .query("target == '1'")
            .significant.mean()
        )

    with tuned(follows_bouts=False, refuting_level=0):
        assert false_share() > 0.1
    assert false_share() < 0.06


@pytest.mark.slow
@pytest.mark.parametrize("world", ["bouts", "breathing", "chaotic", "alternating", "tempo", "washout"])
def test_each_world_holds_the_level_and_shows_its_link(world):
    free = pd.concat(fit_of(f"{world},none", seed).links() for seed in range(100, 115))
    driven = pd.concat(fit_of(f"{world},one_way", seed).links() for seed in range(100, 108))
    assert unwarned(free).sum() <= 4  # Of 30. Chance gives more in one run of sixty.
    assert driven.query("source == '1'").significant.sum() >= (2 if world in ("tempo", "washout") else 6)


def uneven(lengths, shape):
    """The signal at 100 Hz, and its number of cycles."""
    time, crests = np.arange(15_000) / 100, np.cumsum(lengths) - 2
    cycle = np.searchsorted(crests, time) - 1
    since, length = time - crests[cycle], lengths[cycle + 1]
    waves = {
        "deep": length * (np.cos(2 * np.pi * since / length) - 1),
        "tall": length * (1 - np.cos(2 * np.pi * since / length)),
        "cusps": np.exp(-since / 0.2) + np.exp((since - length) / 0.2),
        "spikes": np.exp(-((np.minimum(since, length - since) / 0.02) ** 2)),
    }
    return waves[shape] + np.random.default_rng(0).normal(scale=0.01, size=len(time)), np.ptp(cycle)


def logistic(growth):
    values = [0.4]
    while len(values) < 300:
        values.append(growth * values[-1] * (1 - values[-1]))
    return 0.4 + 0.5 * np.array(values)


@pytest.mark.parametrize("shape", ["deep", "tall", "cusps", "spikes"])
@pytest.mark.parametrize("growth", [3.3, 3.6, 3.75])
@pytest.mark.parametrize("band", [None, (0.9, 2)])
def test_long_and_short_cycles_by_turns_are_each_a_cycle(shape, growth, band):
    signal, cycles = uneven(logistic(growth), shape)
    rhythm = find_rhythm(signal, 100, band, "peaks")
    assert np.ptp(rhythm.phase) / (2 * np.pi) == pytest.approx(cycles, abs=2)
    assert "unclear" not in set(rhythm.stretches().reason) and not rhythm.notes


@pytest.mark.parametrize("growth", [3.3, 3.75])
def test_nor_are_such_events_odd(growth):
    assert np.isfinite(phase_from_events(np.cumsum(logistic(growth)), 10, 1500)[10:]).all()


@pytest.mark.parametrize(("ratio", "share"), [(1.6, 0.5), (1.35, 0.4), (0.62, 0.3), (1.7, 0.3)])
@pytest.mark.slow
def test_two_rhythms_that_leak_into_each_other_are_not_one_of_uneven_cycles(ratio, share):
    waves = np.cos(phases(300, 0, 25, frequency_hz=[1, ratio], noise=0.02, couplings=[]))
    signals = waves + share * waves[:, ::-1] + np.random.default_rng(0).normal(scale=0.05, size=waves.shape)
    links = infer_signals(signals, 25).links()
    assert not links["flags"].str.contains("per_cycle").any()
    assert links["flags"][links.significant].str.contains("crosstalk").all()


def test_a_chaotic_cycle_is_foretold_so_that_a_faint_link_shows():
    def p_value(strength, seed):
        rng = np.random.default_rng(seed)
        source, times, value = np.cumsum(rng.normal(0.6, 0.02, 400)), [1.0], rng.uniform(0.3, 0.8)
        while times[-1] < 200:
            push = strength * np.sin(2 * np.pi * np.interp(times[-1], source, np.arange(400)))
            value = 3.7 * value * (1 - value) + push + 0.003 * rng.normal()
            times.append(times[-1] + 0.4 + 0.5 * value)
        return infer_events({"source": source[source < 200], "target": times}).links().p_value[0]

    assert max(p_value(0.01, seed) for seed in range(4)) < 0.01 < min(p_value(0, seed) for seed in range(4))


def has_common_input(fit):
    return (
        fit.links()["flags"].str.contains("common_input").any()
        or fit.coupling()["flags"].str.contains("common_input").any()
    )


@pytest.mark.slow
def test_a_shared_score_is_flagged_and_two_scores_are_not():
    other = {"grid.world.tempo.system.frequency_hz.1.seed": 2}
    assert all(has_common_input(fit_of("tempo,none", seed)) for seed in range(100, 105))
    assert sum(has_common_input(fit_of("tempo,one_way", seed, **other)) for seed in range(100, 110)) <= 1


def test_rhythms_that_fade_together_are_flagged_and_one_that_fades_alone_is_not():
    run, steady = (
        simulate("lifelike", "washout,none", 100),
        np.cos(phases(100, 0, 24, frequency_hz=[1.1], couplings=[])),
    )
    assert has_common_input(infer_signals(run.signals, run.fs))
    assert not has_common_input(infer_signals(run.signals.assign(**{"2": steady[:, 0]}), run.fs))


@pytest.mark.slow
def test_a_driver_that_is_recorded_is_no_common_input():
    """It is too far from their rate to be a partner of theirs, and acts on both."""
    pulls = [{"target": i, "phases": {3: 1, i: -1}, "sin": 1.0} for i in (1, 2)]
    records = [phases(600, seed, 25, frequency_hz=[1, 1.15, 1.8], noise=0.02, couplings=pulls) for seed in range(10)]
    assert sum(has_common_input(infer(data, 25)) for data in records) <= 1
    assert all(has_common_input(infer(data[:, :2], 25)) for data in records[:3])


def test_a_hidden_driver_is_flagged_in_a_large_network_too():
    pair = simulate("hidden_driver", "close", 100).phases.to_numpy()[::2]
    others = phases(1000, 0, 25, frequency_hz=np.linspace(1.7, 3, 12).tolist(), couplings=[])
    table = infer(np.hstack([pair, others]), 25, window=500).links()
    flagged = table[table["flags"].str.contains("common_input")]
    assert set(zip(flagged.source, flagged.target, strict=True)) == {("1", "2"), ("2", "1")}


def test_one_jump_of_a_phase_is_no_gain():
    def follows(seed):
        data = phases(100, seed, 20, frequency_hz=[1, 1], noise=0.0005, couplings=[])
        data[:, 1] += 0.8 * np.interp(np.arange(len(data)), [1000, 1005, 1020, 1060], [0, 1, 1, 0])
        return infer(data, 20, order=1).gains().significant.any()

    assert sum(map(follows, range(20))) <= 3


@pytest.mark.slow
def test_a_shared_score_is_flagged_although_the_players_rest_now_and_then():
    def is_flagged(seed, offset):
        rng, onsets = np.random.default_rng(seed), {}
        for name, start in ("a", 0), ("b", offset):
            beats = 0.3 * (1 + 0.2 * np.exp(6 * (np.cos((np.arange(200) + start) / 3.3) - 1)))
            times = np.cumsum(beats + rng.normal(0, 0.015, 200)) + rng.normal(0, 0.015, 200)
            onsets[name] = times[rng.random(200) > 0.2]
        return has_common_input(infer_events(onsets))

    assert sum(is_flagged(seed, 0) for seed in range(10)) >= 6 and sum(is_flagged(seed, 10) for seed in range(10)) <= 1
