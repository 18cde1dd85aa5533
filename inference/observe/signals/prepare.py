"""From a signal and its rough phase to the observer that suits it."""

import numpy as np

from ....common.arrays import Floats
from ....common.checks import InputError
from ....common.sensors import Sensor
from ....common.units import band_text
from ...rhythm.beats import find_beats
from ...rhythm.events import odd_intervals
from ...rhythm.extract import Rhythm
from ...rhythm.gaps import bridge
from .events import EventObserver
from .waveform import WaveformObserver

HARMONICS, SPIKE_HARMONICS = 10, 100
SHAPE_CYCLES = 300
"""From which a waveform is first taken."""
MIN_FUNDAMENTAL = 0.3
"""A waveform whose fundamental has less of its power is a train of spikes, and is observed through their times."""
MAX_KURTOSIS = 4.5
"""So is one whose values have heavier tails than this. A sine has 1.5, noise 3, and an ECG 5 to 30."""
SAMPLES_A_CYCLE = 2.6
"""Of the fastest line that the model predicts. A faster signal is filtered and thinned to that."""
DITHER = 1e-3
"""Seeded noise that is added to a signal. In a noiseless one, the model's own errors would pass for a coupling."""
MIN_EVENTS = 5
PACE_CYCLES = 5


def trusted_intervals(times: Floats, spoiled: np.ndarray) -> np.ndarray:
    """Whether the interval before each event is neither ``spoiled``, nor looks like a missed or a false event."""
    bad = odd_intervals(times) if len(times) >= MIN_EVENTS else np.ones(max(len(times) - 1, 0), bool)
    trusted = ~(bad | spoiled)
    if trusted.sum() < MIN_EVENTS - 1:
        raise InputError(f"it has {trusted.sum()} whole cycles between its events, and needs {MIN_EVENTS - 1}")
    return np.append(False, trusted)


def signal_observer(
    signal: Floats, rhythm: Rhythm, usable: np.ndarray, order: int, others: float
) -> WaveformObserver | EventObserver:
    """``others`` is the highest rate among the other oscillators in Hz, whose sidebands the samples must hold."""
    fs, filled = rhythm.fs, bridge(np.where(np.isfinite(signal), signal, np.nan))
    level, span = float(np.median(filled[usable])), float(np.ptp(filled[usable]))
    filled = (filled - level) / span
    rate = top_rate(rhythm)
    part = slice(first := int(usable.argmax()), first + round(SHAPE_CYCLES * fs / rate))
    shape, kurtosis = _rough_shape(filled[part], rhythm.phase[part], usable[part], fs / rate)
    power = (shape**2).sum(axis=1)
    # Cycles that are long and short by turns share no waveform.
    is_uneven = rhythm._beats and rhythm._beats.are_uneven
    if is_uneven or kurtosis > MAX_KURTOSIS or power[0] < MIN_FUNDAMENTAL * power.sum():
        beats = rhythm._beats or find_beats(filled, fs, rhythm.band, rhythm.phase, None)
        inside = np.cumsum(~usable)[np.array([beats.times[:-1] + 1, beats.times[1:] - 1]).astype(np.intp)]
        try:
            trusted = trusted_intervals(beats.times / fs, beats.spoiled | (inside[1] > inside[0]))
        except InputError as error:
            raise InputError(
                f"{error}. Its spikes were sought at {band_text(rhythm.band)}; check that this band holds their "
                "rate, and that few of them are ectopic beats"
            ) from None
        return EventObserver(beats.times / fs, trusted, _spikes(level + span * filled, beats.times, trusted), fs)

    harmonics = int(np.flatnonzero(power > 1e-4 * power[0])[-1]) + 1
    every = max(
        1, int(fs / (SAMPLES_A_CYCLE * max((order + 1) * rate + order * others, (harmonics + 1) * rate, 5 * rate)))
    )
    y, guide = _thinned(filled, every), rhythm.phase[::every]
    missing = _any_near(~np.isfinite(signal), every) if every == 1 else np.zeros(len(y), bool)
    # The phase is counted from the top of the fundamental, whose amplitude is the unit.
    lines = (shape[:, 0] - 1j * shape[:, 1]) * np.exp(
        -1j * np.arange(1, HARMONICS + 1) * (origin := np.arctan2(-shape[0, 1], shape[0, 0]))
    )
    size, guide = np.sqrt(power[0]), guide + origin
    shape = np.column_stack([lines.real, -lines.imag]) / size * (np.arange(HARMONICS) < harmonics)[:, None]
    shape = shape[: max(harmonics, min(HARMONICS, int(0.45 * fs / every / rate)))]
    times = np.arange(len(y)) * every / fs
    pace = pace_of(times, guide, PACE_CYCLES / rate)
    guide = np.where(_any_near(~usable, every), np.nan, guide)
    y = y / size + np.random.default_rng([len(y), round(1e6 * rate / fs)]).normal(scale=DITHER, size=len(y))
    y = np.where(missing, np.nan, y)
    return WaveformObserver(times, y, guide, pace, shape, fs, level, float(span * size), sizes_of(rhythm))


def sizes_of(rhythm: Rhythm) -> Floats:
    """The amplitude of the rhythm over the record, at equal steps. It is NaN where the signal is missing."""
    return np.where(rhythm._marks["gap"][:: rhythm._track.every], np.nan, np.abs(rhythm._track.component))


def _spikes(signal: Floats, beats: Floats, trusted: np.ndarray) -> Sensor:
    """The mean of the first sound cycles, each stretched to one length. ``beats`` are in samples."""
    ends = np.flatnonzero(trusted)[:SHAPE_CYCLES]
    lengths = beats[ends] - beats[ends - 1]
    points = int(np.clip(np.median(lengths), 3, 2 * SPIKE_HARMONICS))
    places = beats[ends - 1, None] + np.outer(lengths, np.arange(points) / points)
    cycles = np.interp(places, np.arange(len(signal)), signal)
    lines = 2 * np.fft.rfft(cycles.mean(axis=0))[1 : (points + 1) // 2] / points
    harmonics = tuple(zip(lines.real.tolist(), (-lines.imag).tolist(), strict=True))
    noise = float(np.median(np.diff(cycles, axis=1).std(axis=0)) / np.sqrt(2))
    return Sensor("spikes", harmonics, level=float(cycles.mean()), noise=noise)


def top_rate(rhythm: Rhythm) -> float:
    """In Hz: the rate that the rhythm exceeds for a twentieth of the time."""
    return float(np.quantile(rhythm._track.ridge, 0.95))


def _rough_shape(signal: Floats, phase: Floats, usable: np.ndarray, cycle: float) -> tuple[Floats, float]:
    """The harmonics that stand out, by least squares on the rough phase, and the kurtosis of a typical few cycles."""
    from scipy.ndimage import uniform_filter1d  # Slow to import.

    wave = signal - uniform_filter1d(uniform_filter1d(signal, round(2 * cycle)), round(3 * cycle))
    wave, phase = wave[usable], phase[usable]
    pieces = np.array_split(wave, max(1, round(len(wave) / cycle / 4)))
    kurtosis = float(np.median([np.mean(piece**4) / (np.mean(piece**2) ** 2 + 1e-300) for piece in pieces]))
    every = max(1, int(cycle / 100))
    angles = np.outer(phase[::every], np.arange(1, min(HARMONICS, max(int(cycle / 2), 1)) + 1))
    design = np.stack([np.cos(angles), np.sin(angles)], axis=2).reshape(len(angles), -1)
    sizes = np.linalg.solve(design.T @ design + 1e-3 * np.eye(design.shape[1]), design.T @ wave[::every])
    chance = 2 * np.var(wave[::every] - design @ sizes) / len(design)
    shape = np.zeros((HARMONICS, 2))
    shape[: len(sizes) // 2] = sizes.reshape(-1, 2)
    shape[1:] *= ((shape[1:] ** 2).sum(axis=1) > 14 * chance)[:, None]
    return shape, kurtosis


def _thinned(signal: Floats, every: int) -> Floats:
    from scipy.signal import resample_poly  # Slow to import.

    return signal if every == 1 else np.asarray(resample_poly(signal, 1, every, padtype="edge"))


def _any_near(mask: np.ndarray, every: int) -> np.ndarray:
    """For each sample that thinning keeps, whether any that it stands for is marked."""
    return np.logical_or.reduceat(mask, np.arange(0, len(mask), every))


def pace_of(times: Floats, phase: Floats, seconds: float) -> Floats:
    """The mean velocity over so many seconds about each time, or as near to it as the record allows."""
    seconds = min(seconds, times[-1])
    start = np.clip(times - seconds / 2, 0, times[-1] - seconds)
    pace = (np.interp(start + seconds, times, phase) - np.interp(start, times, phase)) / seconds
    return np.maximum(pace, 0.1 * np.abs(pace).mean())
