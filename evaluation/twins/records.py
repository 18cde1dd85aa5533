"""Other data under the options of an analysis: a twin, its own channels shifted in time, or a stranger's."""

from dataclasses import replace

import numpy as np

from ...analysis.extraction import evenly
from ...analysis.readers.recording import Channel
from ...analysis.replay import Replay, in_trials
from ...analysis.selection import ChannelChoice
from ...inference.rhythm.drives import Drive
from ...simulators import Simulated
from .worlds import World


def of_twin(replay: Replay, scenario: World, twin: Simulated) -> Replay:
    choices, lengths = {}, scenario.get("trials")
    edges = np.cumsum([0, *(round(length * twin.fs) / twin.fs for length in lengths or ())])
    for oscillator, sensor in zip(scenario["system"]["oscillators"], scenario["sensors"], strict=True):
        choice = replay.choices[name := oscillator["name"]]
        if choice.drive:
            choices[name] = replace(choice, drive=Drive(np.array(oscillator["cycles"][:-1]), choice.drive.is_pulsed))
        elif twin.events is not None and name in twin.events:
            choices[name] = replace(choice, channel=None, events=twin.events[name].dropna().to_numpy())
        else:
            channel = Channel((twin.phases if twin.signals is None else twin.signals)[name].to_numpy(), twin.fs)
            method = choice.method if "harmonics" in sensor else None
            choices[name] = replace(choice, channel=in_trials(channel, edges) if lengths else channel, method=method)
    return replace(replay, choices=choices)


def why_not_shifted(replay: Replay) -> str:
    choices = replay.choices.values()
    if any(choice.is_driver for choice in choices):
        return "a drive that is shifted in time is still the same drive"
    if any(choice.channel and choice.channel.trials for choice in choices):
        return "each link of its trials was already tested against shuffled trials"
    return "two of its rhythms share one channel" * bool(replay.unseen)


def shifted(replay: Replay, place: float) -> Replay:
    """Each further channel is turned round in time by another share of the record. ``place`` is from 0 to 1."""
    size, duration = len(replay.choices), min(map(_duration, replay.choices.values()))
    shares = (np.arange(size) + np.sign(np.arange(size)) * 1.4 / min(size - 1, 2) * (place - 0.5)) / size
    choices = {
        name: _turned(name, choice, share * duration, duration)
        for (name, choice), share in zip(replay.choices.items(), shares, strict=True)
    }
    return replace(replay, choices=choices)


def paired(replay: Replay, stranger: Replay, kept: str) -> Replay:
    """The channel ``kept`` of the recording, among the stranger's other channels."""
    duration = min(map(_duration, (*replay.choices.values(), *stranger.choices.values())))
    choices = {name: (replay if name == kept else stranger).choices[name] for name in replay.choices}
    return replace(replay, choices={name: _turned(name, choice, 0, duration) for name, choice in choices.items()})


def _duration(choice: ChannelChoice) -> float:
    if choice.events is not None:
        return float(2 * choice.events[-1] - choice.events[-2])
    return choice.channel.duration if choice.channel else np.inf


def _turned(name: str, choice: ChannelChoice, shift: float, duration: float) -> ChannelChoice:
    """Cut to that duration. Nothing is fitted across the place where its end meets its start."""
    if choice.events is not None:
        times = choice.events[choice.events < duration]
        if shift:  # Its last event becomes its first, so that no interval is made up.
            span = times[-1] - times[0]
            times = np.sort((times[:-1] - times[0] + shift) % span) + times[0]
        return replace(choice, channel=None, events=times)
    assert choice.channel is not None
    channel = evenly(name, choice.channel, is_phase=False)
    count, by = min(round(duration * channel.fs), len(channel.values)), round(shift * channel.fs)
    breaks = tuple(sorted({by, *((at + by) % count for at in channel.breaks if at < count)} - {0}))
    variables = {part: np.roll(values[:count], by) for part, values in channel.variables.items()}
    channel = replace(channel, values=np.roll(channel.values[:count], by), breaks=breaks, variables=variables)
    return replace(choice, channel=channel)
