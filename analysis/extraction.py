"""Channels to phases on one time grid, and to the observers of a model of their signals."""

import warnings
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..common.arrays import Floats
from ..common.checks import named_phases
from ..common.errors import Cause
from ..common.messages import Message, Option, a_band
from ..common.progress import counted
from ..common.units import band_text, rate_text, time_text
from ..inference import InferenceWarning, InputError, Rhythm, phase_from_events
from ..inference.conclude.estimates import Estimates
from ..inference.from_phases import PhaseRecord
from ..inference.from_signals import SignalRecord, signal_record
from ..inference.model.settings import Options
from ..inference.model.turns import unwrapped
from ..inference.observe.experiment import Experiment
from ..inference.observe.observers import checked_events
from ..inference.rhythm.band import ABOVE, BELOW, rounded
from ..inference.rhythm.extract import rhythm_of, thinning
from ..inference.rhythm.gaps import runs
from ..inference.rhythm.kinds import looks_like_phase
from .kinds import rate_advice
from .readers.headings import is_rate
from .readers.recording import Channel, check_length
from .selection import MODEL, Band, ChannelChoice
from .timeline import joins_of, trials_of

EVENT_SAMPLES = 32
"""Of the phase in a cycle of the fastest events, if there is no channel to take a rate from."""
MIN_TAIL = 0.25
"""Of a window, for the end of a record to get one of its own."""
MAX_TIME_GAP = 2.5
"""In usual steps. Resampling leaves a longer one as missing samples."""
FEW_TRIALS = (
    "The {} trials are too few to be shuffled, and were put end to end. Nothing is fitted across a join, but a "
    "stimulus that resets both rhythms in every trial can pass for a coupling or for locking."
)


@dataclass(frozen=True)
class Signal:
    """``cycles`` counts those outside its gaps. ``stretches``, ``picture`` and ``others`` are from its `Rhythm`.

    The stretches whose reason is in ``kept`` were used. With ``events`` there is no picture, and may be no values.
    """

    values: Floats
    fs: float
    unit: str
    band: tuple[float, float]
    proposed: bool
    method: str
    cycles: float
    stretches: pd.DataFrame
    kept: list[str]
    picture: tuple[pd.DataFrame, pd.Series] | None
    others: dict[float, tuple[float, float]]
    events: Floats | None = None

    @property
    def left_out(self) -> pd.DataFrame:
        return self.stretches[~self.stretches["reason"].isin(self.kept)]


@dataclass(frozen=True)
class Extracted:
    """``signals`` is empty if the recording held phases. ``notes`` are things that the user should know.

    Where there is a ``model`` of the signals or the events, the phases serve only the indices and the surrogates.
    """

    phases: pd.DataFrame
    fs: float
    signals: dict[str, Signal]
    notes: list[str]
    model: SignalRecord | None
    duration: float
    experiment: Experiment

    def estimated(self, options: Options) -> Estimates:
        if self.model:
            return replace(self.model, duration=len(self.phases) / self.fs).fit(options)
        return PhaseRecord(*named_phases(self.phases), self.fs, self.experiment).fit(options)

    def in_whole_windows(self, window: float) -> "Extracted":
        """With missing samples after the end, so that its last window is whole."""
        length = max(round(min(window * self.fs, len(self.phases) + 1)), 1)
        if self.experiment.trials or len(self.phases) < length or len(self.phases) % length < MIN_TAIL * length:
            return self
        return replace(self, phases=self.phases.reindex(range(-(-len(self.phases) // length) * length)))


def extract(choices: dict[str, ChannelChoice], keep: list[str], order: int, unseen: list[tuple[str, str]]) -> Extracted:
    """Phases at the slowest channel's rate. Those from signals are smooth, and get the rate that ``order`` needs."""
    phases, rates, signals, notes, seen = {}, {}, {}, [], {}
    channels = {
        name: evenly(name, choice.channel, is_phase=choice.method is None)
        for name, choice in choices.items()
        if choice.channel
    }
    drives = {name: choice.drive for name, choice in choices.items() if choice.is_driver}
    for name, choice in counted(choices.items(), "Reading the channels"):
        if choice.drive:
            continue
        channel = channels.get(name) or _blank(choices, list(channels.values()))
        rates[name] = channel.fs
        if choice.method is None:
            phases[name] = channel.values
            if not looks_like_phase(channel.values):
                doubt = f"{name} does not wind steadily as a phase does. If it is a signal, give "
                notes.append(Message(doubt, Option("input", "signals"), "."))
            continue
        try:
            if choice.events is None:
                phases[name], signals[name], remarks, rhythm = _from_signal(channel, choice, keep)
                variables = list(channel.variables.values())
                source = np.column_stack(variables) if variables else channel.values, rhythm
            else:
                phases[name], signals[name], remarks = _from_events(channel, choice.events)
                source = checked_events(name, choice.events)
        except InputError as error:
            rest = (". If it is not needed, pick the others with ", Option("channels")) * (len(choices) > 2)
            rate = (". ", rate_advice(name)) * (choice.events is None and is_rate(name, channel.unit))
            raise InputError(
                f"channel {name!r}: ", error.message.about(name), *rest, *rate, cause=error.cause
            ) from None
        notes += [Message(f"{name}: ", note).about(name) for note in remarks]
        seen |= {name: source} if choice.method == MODEL else {}
    joins, whole = joins_of(channels), min(len(phases[name]) / rate for name, rate in rates.items())
    trials = trials_of(channels, joins, whole)
    if len(joins) and not trials and all(channel.trials for channel in channels.values()):
        notes.append(FEW_TRIALS.format(len(joins) + 1))
    experiment = Experiment(drives, trials, [pair for pair in unseen if set(pair) <= set(choices)])
    fs, model = min(rates.values()), None
    if seen:
        seen = {name: drives.get(name) or seen[name] for name in choices}
        model = signal_record(seen, keep, order, whole, experiment, joins)
        fs = model.fs
    elif len(signals) == len(rates) and not drives:
        fs /= thinning(fs, max(signal.band[1] for signal in signals.values()), order)
    # A model may work at a higher rate than the recording, whose last sample still stands for a whole step.
    last = min((len(phases[name]) - 1) / rate for name, rate in rates.items())
    times = np.arange(int(whole * fs + 1e-6) if seen else int(last * fs + 1e-6) + 1) / fs
    aligned = {name: _at(times, phases[name], rate, fs) for name, rate in rates.items()}
    aligned = {
        name: choice.drive.phase(times, joins) if choice.drive else aligned[name] for name, choice in choices.items()
    }
    return Extracted(pd.DataFrame(aligned), fs, signals, notes + _length_notes(channels), model, whole, experiment)


def _length_notes(channels: dict[str, Channel]) -> list[str]:
    """A channel that ends well before the others may have been given too high a rate."""
    ends = {name: (len(c.values) - int(np.isfinite(c.values[::-1]).argmax())) / c.fs for name, c in channels.items()}
    longest, notes = max(ends.values(), default=0), []
    for name, end in ends.items():
        if longest - end > max(1, 2 / min(channel.fs for channel in channels.values())):
            rates = {None: channels[name].fs, name: float(f"{channels[name].fs * end / longest:.4g}")}
            lower = " If it lasts as long at a lower rate, its results are wrong; then give ", Option("fs", rates), "."
            fact = f"{name} ends after {time_text(end)} of {time_text(longest)}."
            advice = lower * (end < 0.85 * longest)
            notes.append(Message("The channels differ in length, and are taken to start together: ", fact, *advice))
    return notes[:6]


def _blank(choices: dict[str, ChannelChoice], channels: list[Channel]) -> Channel:
    """For events with no signal beside them: missing samples, at a rate that suits their phases."""
    events = [choice.events for choice in choices.values() if choice.events is not None]
    if any(len(times) < 3 for times in events):
        raise InputError("under three events fall within the record")
    fs = float(f"{EVENT_SAMPLES / min(np.median(np.diff(times)) for times in events):.1g}")
    duration = max([len(c.values) / c.fs for c in channels] or [min(2 * times[-1] - times[-2] for times in events)])
    check_length("the phase of the events", samples := int(np.ceil(duration * fs)))
    return Channel(np.full(samples, np.nan), fs)


def _from_signal(channel: Channel, choice: ChannelChoice, keep: list[str]) -> tuple[Floats, Signal, list[str], Rhythm]:
    """Its phase, its description, notes on it, and the rhythm that gave the phase."""
    rhythm = rhythm_of(
        channel.values, channel.fs, choice.band, choice.method or "", channel.breaks, bool(channel.trials)
    )
    phase, present = rhythm.trusted_phase(keep), ~rhythm._marks["gap"]
    notes = [*rhythm._doubts, *rhythm.notes[len(rhythm._doubts) :]]  # The doubts hold their advice as data.
    if np.isfinite(phase).sum() <= 0.1 * present.sum():
        if rhythm._marks["clipped"].mean() > 0.5 and "clipped" not in keep:
            advice = Message("To go on, add ", Option("keep", ["clipped"]))
        elif choice.band and (band := _band_found(channel, choice.method or "")):
            advice = Message("It does have a rhythm elsewhere; for that one, give ", a_band(band))
        else:
            advice = "No other rhythm stands out in it either, so it cannot be analysed as an oscillator"
        said = (
            f"almost none of it gives a phase in {band_text(rhythm.band)}.",
            *(Message(" ", note) for note in notes),
        )
        raise InputError(*said, " ", advice, cause=Cause.NO_PHASE)
    cycles = sum(rhythm.phase[stop - 1] - rhythm.phase[start] for start, stop in runs(present)) / (2 * np.pi)
    described = (rhythm.band, choice.band is None, choice.method or "", cycles, rhythm.stretches(), keep)
    signal = Signal(channel.values, channel.fs, channel.unit, *described, rhythm.time_frequency(), rhythm.others)
    return phase, signal, notes, rhythm


def _band_found(channel: Channel, method: str) -> Band | None:
    """One that would give a phase."""
    try:
        rhythm = rhythm_of(channel.values, channel.fs, None, method, channel.breaks, bool(channel.trials))
    except InputError:
        return None
    return rhythm.band if np.isfinite(rhythm.trusted_phase()).mean() > 0.5 else None


def _from_events(channel: Channel, times: Floats) -> tuple[Floats, Signal, list[str]]:
    """The marks stand in for the signal, so its flaws leave nothing out."""
    with warnings.catch_warnings(record=True, action="always", category=InferenceWarning) as caught:
        phase = phase_from_events(times, channel.fs, len(channel.values))
    notes, duration = [str(warning.message) for warning in caught or ()], len(channel.values) / channel.fs
    if times[-1] - times[0] < 0.75 * duration - 2 * np.median(np.diff(times)):
        notes.append(f"Its events span only {time_text(times[-1] - times[0])} of {time_text(duration)}.")
    slow, fast = 1 / np.quantile(np.diff(times), [0.75, 0.25])
    band = rounded(BELOW * slow, ABOVE * fast)
    stretches = pd.DataFrame({"start": np.empty(0), "end": np.empty(0), "reason": np.empty(0, str)})
    described = (band, False, "events", len(times) - 1.0, stretches, [], None, {}, times)
    return phase, Signal(channel.values, channel.fs, channel.unit, *described), notes


def evenly(name: str, channel: Channel, is_phase: bool) -> Channel:
    """A phase is cut at each break. A signal needs a longer cut, which depends on its rhythm."""
    channel = replace(channel, values=channel.parted) if is_phase else channel
    if channel.times is None:
        return channel
    check_length(name, count := round(channel.times[-1] * channel.fs) + 1)
    grid = np.arange(count) / channel.fs
    before = np.clip(np.searchsorted(channel.times, grid + 1e-9) - 1, 0, len(channel.times) - 2)
    wide = np.diff(channel.times)[before] > MAX_TIME_GAP * np.median(np.diff(channel.times))

    def resampled(values: Floats, times: Floats = channel.times) -> Floats:
        return np.where(wide & (grid > times[before] + 1e-9), np.nan, np.interp(grid, times, values))

    values = resampled(unwrapped(channel.values) if is_phase else channel.values)
    variables = {part: resampled(each) for part, each in channel.variables.items()}
    return replace(channel, values=values, times=None, variables=variables)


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
            notes.append(f"{target} runs at {rate_text(rate)}, at the edge of its band. Centre the band on its rhythm.")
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
