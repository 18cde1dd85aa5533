"""Trials that share one model, which may follow the time within the trial.

They stand end to end in one record. That record is folded, so that the first window of every trial comes first, then
the second, and so on. Any likelihood and any tracker can then take it as they take an ordinary one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.checks import InputError, real_array
from ..model.basis import Basis
from ..model.flags import Flag
from ..model.settings import Options, Settings
from .likelihood import Evidence, Likelihood, Window
from .phases.posterior import Gaussian
from .windows import WindowResult

MIN_TRIALS = 5
"""Fewer cannot be shuffled in enough ways for a test."""


@dataclass(frozen=True)
class Trials:
    """``edges`` are the start of each trial in the record and the end of the last, in seconds."""

    edges: Floats

    def __len__(self) -> int:
        return len(self.edges) - 1

    @property
    def longest(self) -> float:
        return float(np.diff(self.edges).max())

    def settled(self, options: Options) -> Options:
        """With the window that the trials call for."""
        if options.step is not None:
            raise InputError("trials take no step; to follow the time within them, give a window shorter than a trial")
        if isinstance(window := options.window, int | float) and window > 1.001 * self.longest:
            raise InputError(f"the window of {window:g} s is longer than the trials, which last {self.longest:g} s")
        return replace(options, window=self.longest if window is None else window)

    def windows(self, settings: Settings) -> int:
        return max(int(self.longest * settings.fs / settings.length + 0.02), 1)

    def cut(self, phases: Floats, fs: float, samples: int) -> Floats:
        """The first samples of every trial, shape (trials, samples, oscillators), with NaN after its end."""
        edges = np.minimum(np.ceil(self.edges * fs - 1e-6).astype(np.intp), len(phases))
        rows = edges[:-1, None] + np.arange(samples)
        return np.where((rows < edges[1:, None])[:, :, None], phases[np.minimum(rows, len(phases) - 1)], np.nan)

    def folded(self, phases: Floats, settings: Settings) -> Floats:
        """Each piece ends in a missing sample, so that no increment leads from one trial into the next."""
        count, length = self.windows(settings), settings.length
        pieces = self.cut(phases, settings.fs, count * length + 2)[
            :, np.arange(count)[:, None] * length + np.arange(length + 2)
        ]
        pieces[:, :, -1] = np.nan
        return pieces.swapaxes(0, 1).reshape(-1, phases.shape[1])

    def cells(self, settings: Settings) -> Floats:
        """The edges in seconds of each window of each trial, and of what is left after its last."""
        within = np.arange(self.windows(settings) + 1) * settings.length / settings.fs
        return np.append(np.minimum(self.edges[:-1, None] + within, self.edges[1:, None]), self.edges[-1])


def end_to_end(what: str, data: Any) -> tuple[Any, int]:
    """An array of (trials, channels, samples) as one of (samples, channels), and the number of trials, or else 1.

    So too a DataFrame whose index is the trial and the time, in which shorter trials are filled up with NaN.
    """
    if isinstance(data, pd.DataFrame) and list(data.index.names) == ["trial", "time"]:
        trials = [rows.reset_index(drop=True) for _, rows in data.groupby("trial", sort=False)]
        if len(trials) >= MIN_TRIALS:
            longest = range(max(map(len, trials)))
            return pd.concat([rows.reindex(longest) for rows in trials], ignore_index=True), len(trials)
    if not isinstance(data, np.ndarray) or data.ndim != 3:
        return data, 1
    count, channels, samples = data.shape
    if not 0 < channels < samples:
        raise InputError(
            f"{what} has the shape {data.shape}, and trials must have the shape (trials, channels, samples)"
        )
    if count < MIN_TRIALS:
        raise InputError(f"{what} has the shape {data.shape}, which is {count} trials, and {MIN_TRIALS} are needed")
    return real_array(what, data).swapaxes(1, 2).reshape(-1, channels), count


def even_trials(duration: float, count: int) -> Trials | None:
    return Trials(np.linspace(0, duration, count + 1)) if count > 1 else None


@dataclass(frozen=True)
class _FoldedWindow:
    whole: Window

    def update(self, part: Basis, prior: Gaussian | None) -> tuple[WindowResult, Gaussian | None]:
        result, posterior = self.whole.update(part, prior)
        return replace(result, flags=tuple(flags & ~Flag.GAPS for flags in result.flags)), posterior


@dataclass(frozen=True)
class Folded:
    """Its joins are no gaps, and nothing changes within a window, since that would be from trial to trial."""

    data: Likelihood

    @property
    def entangled(self) -> bool:
        return self.data.entangled

    def __len__(self) -> int:
        return len(self.data)

    def between(self, start: int, stop: int) -> "Folded":
        return Folded(self.data.between(start, stop))

    def window(self, start: int, length: int, may_sweep: bool) -> _FoldedWindow:
        return _FoldedWindow(self.data.window(start, length, True))

    def blocks(self, basis: Basis, windows: Sequence[WindowResult], window: int, length: int) -> list[Evidence]:
        return self.data.blocks(basis, windows, window, window)
