"""The recording that is to be checked: its fit, its data, and the model from which its twins are drawn."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...analysis import Analysis
from ...analysis.locking import MAX_CHANNELS
from ...analysis.replay import MAX_STORED, Replay, read_replay, replay_of
from ...analysis.result import RECORD
from ...analysis.selection import MODEL
from ...common.errors import UsageError
from ...common.messages import Option
from ...inference import Fit, InputError
from ...inference.model.flags import Flag
from ...inference.observe.given import Given
from ...inference.show.reading import by_link
from ...inference.show.scenario import scenario_of
from .records import why_not_shifted
from .worlds import with_strengths


@dataclass(frozen=True)
class Subject:
    """With no ``scenario`` there are no twins, for this ``reason``."""

    fit: Fit
    replay: Replay
    scenario: dict[str, Any] | None
    reason: str


def replay_from(given: Any) -> tuple[Replay, Fit | None]:
    """Of a fit, an analysis or its folder. A folder's fit has yet to be made again."""
    if isinstance(given, str | PathLike):
        return _stored(Path(given)), None
    if not isinstance(fit := given.fit if isinstance(given, Analysis) else given, Fit):
        raise UsageError(f"give a fit, an analysis or the folder that analyze wrote, not {type(given).__name__}")
    if isinstance(fit._origin, Given):
        return replay_of(fit._origin, fit.oscillators), fit
    if not isinstance(fit._origin, Replay):
        raise UsageError("a stream does not keep its data; pass the whole record to infer, and give that fit")
    return fit._origin, fit


def _stored(folder: Path) -> Replay:
    if (folder / RECORD).is_file():
        return read_replay(folder / RECORD)
    if (folder / "coupling.csv").is_file():
        raise UsageError(
            f"{folder} holds no copy of its channels ({RECORD}), so analyse the recording again. One of over "
            f"{MAX_STORED:,} values gets no copy; in Python, give what analyze returns"
        )
    raise UsageError(f"{folder} is not the folder that phasebench analyze wrote for one recording")


def subject_of(given: Any) -> Subject:
    replay, fit = replay_from(given)
    if len(replay.choices) > MAX_CHANNELS:
        raise UsageError(f"twins are made of up to {MAX_CHANNELS} oscillators; analyse fewer with ", Option("channels"))
    fit = fit or Fit(replay.run()[1], replay)
    try:
        return Subject(fit, replay, _model(fit, replay), "")
    except InputError as error:
        return Subject(fit, replay, None, str(error).partition("\n")[0].rstrip(".:"))


def strangers_of(subject: Subject, given: Sequence[Any]) -> list[Replay]:
    replays, names = [replay_from(one)[0] for one in given], set(subject.replay.choices)
    for replay in replays:
        if why_not_shifted(replay) or why_not_shifted(subject.replay):
            raise UsageError(
                "channels are paired across subjects only for recordings with no drives, trials or shared channels"
            )
        if _kinds(replay) != _kinds(subject.replay):
            raise UsageError(
                f"each stranger must hold the oscillators {', '.join(sorted(names))}, taken in the same way, and "
                f"{replay.name} does not"
            )
        if replay.digest() == subject.replay.digest():
            raise UsageError(f"{replay.name} is the recording itself, and no stranger to it")
    return replays


def _kinds(replay: Replay) -> dict[str, str | None]:
    return {name: choice.method for name, choice in replay.choices.items()}


def _model(fit: Fit, replay: Replay) -> dict[str, Any]:
    choices, estimates = replay.choices, fit._estimates
    if replay.unseen:
        raise InputError("two of its rhythms share one channel, and a twin has a channel for each")
    if any(choice.channel and choice.channel.variables for choice in choices.values()):
        raise InputError("it was fitted from several variables of an oscillator, and a twin has only its phase")
    if estimates.experiment.trials and any(choice.events is not None for choice in choices.values()):
        raise InputError("twins cannot hold both trials and events")
    if any(choice.method not in (None, MODEL) and not choice.is_driver for choice in choices.values()):
        # Filtered phases say nothing of the waveforms, and hide a part of the couplings.
        modelled = {name: replace(choice, method=choice.method and MODEL) for name, choice in choices.items()}
        estimates = replace(replay, choices=modelled).run()[1]
    if np.mean([Flag.UNIDENTIFIABLE in flags for flags in estimates.flags]) > 0.5:
        raise InputError(
            "its oscillators keep step in most windows, where the data fix neither strengths nor natural frequencies"
        )
    # What was fitted to a link that is not established is noise, which the twins must not take for a coupling.
    tests = by_link(Fit(estimates).links(replay.alpha, replay.fdr)), by_link(fit.links(replay.alpha, replay.fdr))
    absent = [link for link in tests[0] if not any(table.get(link, {}).get("significant") for table in tests)]
    return with_strengths(scenario_of(estimates), dict.fromkeys(absent, 0.0), keeps_form=False)
