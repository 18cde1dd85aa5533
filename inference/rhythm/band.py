"""A signal's main rhythm, and the band in which to follow it.

The candidates are the lines of its spectrum and a train of spikes. The largest is taken, and then its fundamental.
"""

from dataclasses import dataclass, field, replace

import numpy as np

from ...common.arrays import Floats
from ...common.checks import InputError
from ...common.messages import Message, a_band
from ...common.units import rate_text
from .course import follow
from .events import PREMATURE
from .gaps import runs, without_faults
from .harmonics import harmonic_number
from .lines import FEW_CYCLES, FEWEST_CYCLES, TREND_DEGREE, Line, Spectrum, without_trend
from .spikes import Train, find_train, running_median
from .strongest import DWARFS, is_hum, strongest_line
from .uneven import uneven_train

Band = tuple[float, float]

BELOW, ABOVE = 0.55, 1.65
"""A band's edges, over the slowest and the fastest rate."""
SPIKY = 1.3
"""A signal is a train of spikes if their height in their band is so many times its largest line."""
THIN = 0.2
"""So it is if that line is smaller than this share of its range."""
FULL = 0.28
"""A line of this share leaves no room for slower spikes."""
CROWDED = 1.7
"""With more spikes in a cycle, each may be a cycle of its own."""
SPIKE_WEIGHT = 2.0
"""Their band holds about half of the spikes' height."""
MAX_SPAN = 8
"""A train whose rate changes by more than this factor is a mixture of jumps and noise, and gives way to any line."""
SHORTEST_BOUT = 30
"""In samples. A signal in shorter pieces has lost single samples here and there."""
SMALL = 0.13
"""Of the range of the signal. A cosine's size is half of its range."""


@dataclass(frozen=True)
class Main:
    """``rate`` is in Hz, and so is ``course`` at each sample if the rate moves far. ``doubts`` are sentences.

    ``lines`` are all the clear ones of the signal, with their rates in Hz.
    """

    rate: float
    size: float
    course: Floats | None = None
    train: Train | None = None
    lines: list[Line] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @property
    def span(self) -> Band:
        """The slowest and the fastest rate."""
        return (self.rate, self.rate) if self.course is None else (float(self.course.min()), float(self.course.max()))

    def band(self, fs: float) -> Band:
        return rounded(BELOW * self.span[0], min(ABOVE * self.span[1], 0.48 * fs))


def propose_band(signal: Floats, fs: float) -> Band:
    return required(main_rhythm(without_faults(signal), np.ones(len(signal), bool), fs), len(signal)).band(fs)


def required(main: Main | None, samples: int) -> Main:
    if main is None:
        short = "the signal is too short to show one" if samples < 200 else "the record holds under five cycles of it"
        raise InputError(f"no rhythm stands out in the spectrum, or {short}; if you know its rate, give ", a_band())
    return main


def main_rhythm(signal: Floats, known: np.ndarray, fs: float) -> Main | None:
    """``signal`` is filled in where it is not ``known``. One that comes in bouts is searched with those end to end."""
    bouts = runs(known)
    if known.mean() > 0.7 or np.median(np.diff(bouts)) < SHORTEST_BOUT:
        return _unhidden(signal, known, fs)
    joined = np.concatenate([signal[start:stop] - signal[start:stop].mean() for start, stop in bouts])
    if (main := _unhidden(joined, np.ones(len(joined), bool), fs)) is None:
        return None
    places = np.flatnonzero(known)
    course = None if main.course is None else np.interp(np.arange(len(signal)), places, main.course)
    train = main.train and replace(main.train, times=np.interp(main.train.times, np.arange(len(places)), places))
    return replace(main, course=course, train=train)


def _unhidden(signal: Floats, known: np.ndarray, fs: float) -> Main | None:
    """A small tone may hide a larger rhythm, which is then sought without it."""
    main = _largest(signal, known, fs)
    if main is None or main.size > SMALL * _usual_range(signal, known, main.rate / fs):
        return main
    if main.train is None:
        distance = np.abs(np.fft.rfftfreq(len(signal), 1 / fs) / main.rate - 1)
        rest = np.fft.irfft(np.fft.rfft(without_trend(signal, TREND_DEGREE)) * (distance > 0.06), len(signal))
        if (hidden := _largest(rest, known, fs)) and hidden.size > 2 * main.size:
            return hidden
    return replace(main, doubts=[*main.doubts, _small(main)] if _small(main) not in main.doubts else main.doubts)


def _small(main: Main) -> str:
    return (
        f"The rhythm at {rate_text(main.rate)} is small beside the rest of the signal, in which no other can be "
        "followed. Check that it is the one you want."
    )


def _largest(signal: Floats, known: np.ndarray, fs: float) -> Main | None:
    if uneven := uneven_train(signal, known):
        return _from_train(uneven, len(signal), fs)
    hz = fs / len(signal)
    spectrum, train = Spectrum(signal), find_train(signal, known)
    lines, within, strongest = strongest_line(signal, known, spectrum, hz)
    main = strongest and _from_line(signal, strongest, within, fs)
    spiked = train and _from_train(train, len(signal), fs)
    if train and spiked and not (main and spiked.span[1] > MAX_SPAN * spiked.span[0]):
        is_same = main and spiked.span[0] / 1.15 < main.rate < 1.15 * spiked.span[1]
        # Rare spikes on a wave of like size are more likely its artefacts than the rhythm.
        is_rare = main and main.rate > 6 * spiked.rate and not main.doubts and not is_hum(main.rate)
        weight = 1 / SPIKY if is_same else SPIKE_WEIGHT / 4 if is_rare else SPIKE_WEIGHT
        share = main.size / _usual_range(signal, known, main.rate / fs) if main else 0
        # A wave whose rate swings passes in and out of a band, which looks like spikes at the rate of the swing.
        is_swing = main and not is_same and main.rate > spiked.rate and share > FULL
        if main is None or (is_same and share < THIN) or (weight * train.height > main.size and not is_swing):
            main = spiked
            if train.paired or train.crowding > CROWDED:
                main.doubts.append(_several_spikes(signal, known, train, main.rate, fs))
        elif is_same:  # The edges of a smooth wave time it better than its spectrum does.
            main = replace(spiked, size=main.size, train=None)
        elif not is_swing:
            lines = [*lines, Line(spiked.rate / hz, 0, spiked.size**2 / 2, True, 0)]
    if main is None:
        return None
    if _slower(spectrum, main.span[0] / hz) > DWARFS * main.size:
        main.doubts.append(_small(main))
    return replace(
        main, lines=[replace(line, rate=line.rate * hz, half=line.half * hz) for line in lines if line.clear]
    )


def _several_spikes(signal: Floats, known: np.ndarray, train: Train, rate: float, fs: float) -> str:
    """A band for the single spikes is offered only if they come evenly enough to be fitted."""
    taken = f"Spikes of several forms take turns, and each round was taken for one cycle at {rate_text(rate)}."
    each = find_train(signal, known, in_pairs=False) if train.paired else None
    if each and len(each.times) > CROWDED * len(train.times) and _are_even(each.times):
        band = rounded(1.4 * rate, min(2 * ABOVE * rate, 0.48 * fs))
        return Message(f"{taken} If each spike is a cycle, give ", a_band(band), ".")
    return (
        f"{taken} If they are heartbeats, of which every second or third is ectopic, that is not the heart rate, and "
        "too few cycles are sound to be fitted; analyse a stretch without such beats."
    )


def _are_even(times: Floats) -> bool:
    return bool(np.median(np.abs(np.diff(np.log(np.diff(times))))) < np.log(PREMATURE))


def _usual_range(signal: Floats, known: np.ndarray, rate: float) -> float:
    """Within about thirty cycles, less the trend."""
    parts = np.array_split(signal[known], max(round(known.sum() * rate / 30), 1))
    return float(np.median([np.ptp(without_trend(part, TREND_DEGREE)) for part in parts[:: len(parts) // 15 + 1]]))


def _slower(spectrum: Spectrum, rate: float) -> float:
    """The size of the waves that have too few cycles to be followed."""
    return float(np.sqrt(2 * spectrum.between(1.5, min(FEWEST_CYCLES + 1, rate / 3)).clip(0)))


def _from_line(signal: Floats, line: Line, within: slice, fs: float) -> Main:
    rate = line.rate / len(signal)
    harmonic = harmonic_number(signal[within], rate)
    course = follow(signal, rate, within, harmonic == 1)
    if harmonic == 1 and (course is not None or len(signal[within]) < len(signal)):
        harmonic = harmonic_number(signal, rate if course is None else course)
        course = course if harmonic == 1 else follow(signal, rate, within, False)
    if course is None and harmonic > 1:  # The ridge must be kept from the stronger harmonic.
        course = np.broadcast_to(rate, len(signal))
    main = Main(rate / harmonic * fs, line.size, None if course is None else course / harmonic * fs)
    if not line.clear:
        few = ", in a record of so few cycles" if line.rate < FEW_CYCLES else ""
        main.doubts.append(
            f"The rhythm at {rate_text(main.rate)} hardly stands out from the noise and the drift{few}. "
            "Check it in the signal."
        )
    return main


def slowed(main: Main, cycles: int, samples: int, fs: float) -> Main:
    """With so many of its cycles taken for one."""
    doubt = Message(
        f"The signal repeats at {rate_text(main.rate / cycles)}, which was taken for its rhythm. If each wave at "
        f"{rate_text(main.rate)} is a cycle, give ",
        a_band(rounded(0.72 * main.rate, main.band(fs)[1])),
        ".",
    )
    course = np.broadcast_to(main.rate if main.course is None else main.course, samples) / cycles
    return replace(main, rate=main.rate / cycles, course=course, train=None, doubts=[doubt])


def harmonic_doubts(signal: Floats, fs: float, rate: float, train: Train | None) -> list[str]:
    """For a ``rate`` in Hz that was found in the user's band."""
    if train and train.crowding > CROWDED:  # The faster rate may be that of the spikes themselves.
        return []
    base = fs / float(np.median(train.periods)) if train else rate / harmonic_number(signal, rate / fs)
    if not 1.7 < rate / base < 10.5 or abs(rate / base - round(rate / base)) > 0.15:
        return []
    doubt = f"The line at {rate_text(rate)} seems to be a harmonic of a rhythm at {rate_text(base)}."
    return [Message(doubt, " To take that one, give ", a_band(rounded(BELOW * base, ABOVE * base)), ".")]


def _from_train(train: Train, samples: int, fs: float) -> Main:
    rates = fs / running_median(
        train.periods if train.is_uneven else np.diff(train.times), int(np.clip(len(train.times) / 6, 1, 10))
    )
    moves = rates.max() > 1.5 * rates.min()
    course = np.interp(np.arange(samples), (train.times[1:] + train.times[:-1]) / 2, rates) if moves else None
    main = Main(float(np.median(rates)), SPIKE_WEIGHT * train.height, course, train)
    if len(train.times) < 5:
        main.doubts.append(
            f"The rhythm at {rate_text(main.rate)} rests on {len(train.times)} spikes. Check it in the signal."
        )
    return main


def rounded(low: float, high: float) -> Band:
    return float(f"{low:.3g}"), float(f"{high:.3g}")


def narrowed(band: Band, ridge: Floats) -> Band:
    """The band, with its upper edge kept clear of the second harmonic of the slowest stretches."""
    slow, fast = np.quantile(ridge, [0.05, 0.95])
    return rounded(band[0], min(band[1], max(1.5 * slow, 1.2 * fast)))
