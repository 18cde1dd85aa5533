"""Channels to phases on one time grid."""

import warnings

import numpy as np
import pandas as pd

from ..evaluation.errors import UsageError
from ..inference import InferenceWarning, InputError, extract_phase
from .readers.recording import Channel
from .selection import Band, looks_like_phase


def phases_of(channels: dict[str, Channel], bands: dict[str, Band]) -> tuple[pd.DataFrame, float, list[str]]:
    """The phases at the slowest channel's rate, that rate, and notes for the user."""
    fs = min(channel.fs for channel in channels.values())
    count = min(int((len(channel.values) - 1) * fs / channel.fs + 1e-9) + 1 for channel in channels.values())
    phases, notes = {}, []
    for name, channel in channels.items():
        if bands:
            with warnings.catch_warnings(record=True, action="always", category=InferenceWarning) as caught:
                try:
                    phase = extract_phase(channel.values, channel.fs, bands[name])
                except InputError as error:
                    raise UsageError(f"channel {name!r}: {error}") from None
            notes += [f"{name}: {warning.message}" for warning in caught or ()]
        else:
            phase = channel.values
            if channel.unit.casefold().startswith(("deg", "°")):
                raise UsageError(f"{name!r} is in {channel.unit}; convert it to radians")
            if not looks_like_phase(phase):
                notes.append(f"{name} does not wind steadily as a phase does. If it is a signal, give it a --band.")
        if channel.fs != fs:
            known = np.isfinite(phase)
            phase = phase.copy()
            phase[known] = np.unwrap(phase[known])
            phase = np.interp(np.arange(count) * channel.fs / fs, np.arange(len(phase)), phase)
        phases[name] = phase[:count]
    return pd.DataFrame(phases), fs, notes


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
