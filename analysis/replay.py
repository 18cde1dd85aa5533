"""The channels and the options of an analysis, with which it can be made again on these data or on others."""

import hashlib
import json
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..common.checks import positive
from ..common.errors import UsageError
from ..common.storage import open_arrays, write_arrays
from ..common.threads import threads_for
from ..inference import InferenceWarning
from ..inference.conclude.estimates import Estimates
from ..inference.model.settings import PAPER_WINDOW, Options
from ..inference.observe.given import Given
from ..inference.rhythm.drives import Drive
from ..inference.track.trackers import adapts_window
from .extraction import Extracted, extract
from .packing import packed, unpacked
from .readers.recording import Channel, Trial
from .selection import MODEL, ChannelChoice

MAX_STORED = 10_000_000
"""The values of all channels together, above which an analysis keeps no copy of them."""
SETTINGS = [option.name for option in fields(Options) if option.name != "tuning"]


@dataclass(frozen=True)
class Replay:
    """``options`` are as the user gave them. ``unseen`` are the links that one channel cannot show."""

    choices: dict[str, ChannelChoice]
    options: Options
    keep: list[str] = field(default_factory=list)
    unseen: list[tuple[str, str]] = field(default_factory=list)
    alpha: float = 0.05
    fdr: float = 0.01
    name: str = "the recording"

    def extracted(self) -> Extracted:
        """From the search for each rhythm onwards."""
        data, options = extract(self.choices, self.keep, self.options.highest_order, self.unseen), self.options
        if options.step is None and (options.window is not None or not adapts_window(options.propagation)):
            return data.in_whole_windows(PAPER_WINDOW if options.window is None else positive("window", options.window))
        return data

    def run(self) -> tuple[Extracted, Estimates]:
        with threads_for(len(self.choices)), warnings.catch_warnings(action="ignore", category=InferenceWarning):
            return (data := self.extracted()), data.estimated(self.options)

    @property
    def is_storable(self) -> bool:
        return sum(np.size(values) for _, values in self.arrays()) <= MAX_STORED

    def arrays(self) -> Iterator[tuple[str, Any]]:
        """All of it, as the members of an archive."""
        described = {}
        for k, (name, choice) in enumerate(self.choices.items()):
            channel, drive = choice.channel, choice.drive
            parts = {"events": choice.events, "drive": drive and drive.times}
            if channel:
                variables = {f"variable {j}": values for j, values in enumerate(channel.variables.values())}
                parts |= {"values": channel.values, "times": channel.times} | variables
            yield from ((f"{k}/{part}", values) for part, values in parts.items() if values is not None)
            layout = channel and (channel.fs, channel.breaks, channel.trials, list(channel.variables))
            described[name] = choice.method, choice.band, choice.is_driver, drive and drive.is_pulsed, layout
        options = {name: getattr(self.options, name) for name in SETTINGS}
        rest = packed([described, options, self.keep, self.unseen, self.alpha, self.fdr, self.name])
        yield "rest", np.array(json.dumps(rest))

    def digest(self) -> str:
        """A hash of its data alone."""
        data = (np.ascontiguousarray(values).tobytes() for name, values in self.arrays() if name != "rest")
        return hashlib.sha256(b"".join(data)).hexdigest()

    def save(self, path: Path) -> None:
        write_arrays(path, self.arrays())


def read_replay(path: Path) -> Replay:
    try:
        with open_arrays(path) as archive:
            described, options, *rest = unpacked(json.loads(archive["rest"].item()))
            choices = {name: _choice(archive, k, *parts) for k, (name, parts) in enumerate(described.items())}
        return Replay(choices, Options(**options), *rest)
    except UsageError:
        raise
    except (zipfile.BadZipFile, EOFError, KeyError, TypeError, ValueError):
        raise UsageError(f"{path} is damaged; analyse the recording again") from None


def _choice(
    archive: Any, k: int, method: Any, band: Any, is_driver: bool, is_pulsed: Any, layout: Any
) -> ChannelChoice:
    channel = None
    if layout:
        fs, breaks, trials, names = layout
        variables = {name: archive[f"{k}/variable {j}"] for j, name in enumerate(names)}
        channel = Channel(archive[f"{k}/values"], fs, times=archive.get(f"{k}/times"), breaks=breaks)
        channel = replace(channel, trials=tuple(Trial(*trial) for trial in trials), variables=variables)
    drive = None if is_pulsed is None else Drive(archive[f"{k}/drive"], is_pulsed)
    return ChannelChoice(channel, method, band, archive.get(f"{k}/events"), is_driver, drive)


def in_trials(channel: Channel, edges: Any) -> Channel:
    """With trials that start and end at these times."""
    breaks = tuple(round(edge * channel.fs) for edge in edges[1:-1])
    return replace(channel, breaks=breaks, trials=(Trial(),) * (len(edges) - 1))


def replay_of(given: Given, names: tuple[str, ...]) -> Replay:
    """That of `infer` or of one of its like."""
    drives, trials, choices = given.experiment.drives, given.experiment.trials, {}
    for name in names:
        if drive := drives.get(name):
            choices[name] = ChannelChoice(None, is_driver=True, drive=drive)
        elif name in given.events:
            choices[name] = ChannelChoice(None, MODEL, events=given.events[name])
        else:
            values, fs = given.sampled[name]
            variables = {str(j): variable for j, variable in enumerate(values.T)} if values.ndim == 2 else {}
            channel = Channel(np.ascontiguousarray(variables.get("0", values)), fs, variables=variables)
            channel, method = (
                in_trials(channel, trials.edges) if trials else channel,
                None if given.are_phases else MODEL,
            )
            choices[name] = ChannelChoice(channel, method, given.bands.get(name), is_driver=name in drives)
    return Replay(choices, given.options, [given.keep] if isinstance(given.keep, str) else list(given.keep))
