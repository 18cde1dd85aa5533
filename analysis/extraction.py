"""Channels to phases on one time grid, and to the observers of a model of their signals."""

import warnings
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ..inference import Fit, InferenceWarning, InputError, Rhythm, find_rhythm, infer, phase_from_events
from ..inference.arrays import Floats
from ..inference.model.turns import unwrapped
from ..inference.observed import fit_observed
from ..inference.observers.base import Observer
from ..inference.observers.prepare import checked_events, observers_of
from ..inference.signals.extract import thinning
from .analysed import Signal
from .readers.recording import Channel, check_length
from .readers.tables.marks import read_marks
from .selection import MODEL, Band, Choice, looks_like_phase

MAX_TIME_GAP = 2.5
"""In usual steps. Resampling leaves a longer one as missing samples."""


@dataclass(frozen=True)
class Extracted:
    """``observers`` is empty unless the signals are to be modelled."""

    phases: pd.DataFrame
    fs: float
    signals: dict[str, Signal]
    notes: list[str]
    observers: dict[str, Observer]

    def fit(self, settings: dict[str, Any]) -> Fit:
        """``settings`` are the arguments of `infer`."""
        if self.observers:
            return fit_observed(self.observers, self.fs, len(self.phases) / self.fs, settings)
        return infer(self.phases, self.fs, **settings)


def extract(choices: dict[str, Choice], keep: list[str], order: int) -> Extracted:
    """Phases at the slowest channel's rate. Those from signals are smooth, and get the rate that ``order`` needs."""
    phases, signals, notes, seen = {}, {}, [], {}
    for name, choice in choices.items():
        values = _even(name, choice.channel, is_phase=choice.method is None)
        if choice.method is None:
            phases[name] = values
            if not looks_like_phase(values):
                notes.append(f"{name} does not wind steadily as a phase does. If it is a signal, give --input signals.")
            continue
        try:
            phases[name], signals[name], own, source = _from_signal(values, choice, keep)
        except InputError as error:
            raise InputError(
                f"channel {name!r}: {error}".replace("give a band", f"give --band {name}=LOW:HIGH")
            ) from None
        notes += [f"{name}: {note}" for note in own]
        if choice.method == MODEL:
            seen[name] = (values, source) if isinstance(source, Rhythm) else checked_events(name, source)
    fs, observers = min(choice.channel.fs for choice in choices.values()), {}
    if seen:
        observers, fs = observers_of(seen, keep, order)
    elif signals:
        fs /= thinning(fs, max(signal.band[1] for signal in signals.values()), order)
    durations = [(len(phases[name]) - 1) / choice.channel.fs for name, choice in choices.items()]
    if np.ptp(durations) > max(1, 2 / fs):
        notes.append(
            f"The channels differ in length. They are taken to start together, and cut to {min(durations):g} s."
        )
    # A model may work at a higher rate than the recording, whose last sample still stands for a whole step.
    whole = min(len(phases[name]) / choice.channel.fs for name, choice in choices.items())
    times = np.arange(int(whole * fs + 1e-6) if seen else int(min(durations) * fs + 1e-6) + 1) / fs
    aligned = {name: _at(times, phases[name], choice.channel.fs, fs) for name, choice in choices.items()}
    return Extracted(pd.DataFrame(aligned), fs, signals, notes, observers)


def _from_signal(values: Floats, choice: Choice, keep: list[str]) -> tuple[Floats, Signal, list[str], Any]:
    """Its phase, its description, notes on it, and the rhythm or the marks that gave the phase."""
    marked, marks = choice.events is not None, None
    fs, method = choice.channel.fs, "events" if marked else choice.method or ""
    rhythm = find_rhythm(values, fs, choice.band, "wavelet" if marked or method == MODEL else method)
    rhythm = rhythm._for_a_model() if method == MODEL else rhythm
    phase, notes, stretches = rhythm.trusted_phase(keep), rhythm.notes, rhythm.stretches()
    stretches = stretches[~stretches["reason"].isin(keep)]
    if marked:  # The marks stand in for the signal, so its flaws leave nothing out.
        marks = read_marks(Path(choice.events)) if isinstance(choice.events, str | PathLike) else choice.events
        with warnings.catch_warnings(record=True, action="always", category=InferenceWarning) as caught:
            phase = phase_from_events(marks, fs, len(values))
        notes, stretches = [str(warning.message) for warning in caught or ()], stretches[:0]
    if np.isnan(phase).mean() > 0.9:
        reasons = sorted(set(stretches["reason"]) - {"edge"}) or ["edge"]
        raise InputError(
            f"almost none of it gives a phase in {rhythm.band[0]:g} to {rhythm.band[1]:g} Hz. {' '.join(notes)} "
            f"Check the band; to go on regardless, add --keep {reasons[-1]}"
        )
    cycles = float(np.nanmax(phase) - np.nanmin(phase) if marked else rhythm.phase[-1] - rhythm.phase[0]) / (2 * np.pi)
    described = (rhythm.band, choice.band is None, method, cycles, stretches, rhythm.time_frequency())
    return phase, Signal(values, fs, choice.channel.unit, *described), notes, marks if marked else rhythm


def _even(name: str, channel: Channel, is_phase: bool) -> Floats:
    if channel.times is None:
        return channel.values
    check_length(name, count := round(channel.times[-1] * channel.fs) + 1)
    grid = np.arange(count) / channel.fs
    values = np.interp(grid, channel.times, unwrapped(channel.values) if is_phase else channel.values)
    before = np.clip(np.searchsorted(channel.times, grid + 1e-9) - 1, 0, len(channel.times) - 2)
    wide = np.diff(channel.times)[before] > MAX_TIME_GAP * np.median(np.diff(channel.times))
    return np.where(wide & (grid > channel.times[before] + 1e-9), np.nan, values)


def _at(times: Floats, phase: Floats, own_fs: float, fs: float) -> Floats:
    if abs((ratio := own_fs / fs) - max(round(ratio), 1)) < 1e-9:
        return phase[:: round(ratio)][: len(times)].copy()
    phase = unwrapped(phase)
    return np.interp(times * own_fs, np.arange(len(phase) + 1), np.append(phase, 2 * phase[-1] - phase[-2]))


def filter_notes(bands: dict[str, Band], rates: dict[str, float]) -> list[str]:
    """Say where a band hides a coupling, or does not seem to hold the rhythm.

    A coupling modulates its target at the source's frequency or at the beat between the two. The band-pass
    removes any modulation that reaches beyond the band's edges.
    """
    notes = [] if len(bands) <= 4 else ["A band hides any coupling that modulates its signal by more than its width."]
    for target, (low, high) in bands.items():
        rate = rates[target]
        if min(rate - low, high - rate) < 0.1 * (high - low):
            notes.append(f"{target} runs at {rate:.3g} Hz, at the edge of its band. Centre the band on its rhythm.")
        reach = max(high - rate, rate - low)
        for source in bands if len(bands) <= 4 else ():
            slowest = min(rates[source], abs(rates[source] - rate))
            if source != target and slowest > reach:
                notes.append(
                    f"The band of {target} passes modulation up to {reach:.2g} Hz, and {source} would modulate "
                    f"it at {slowest:.2g} Hz or more. So the filter hides most of any coupling {source} → "
                    f"{target}: a small value there does not show that it is absent, and the direction leans "
                    "the other way."
                )
    return notes
