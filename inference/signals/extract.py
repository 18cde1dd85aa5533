"""The phase of a waveform."""

import warnings
from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..checks import InferenceWarning, InputError, one_of, positive, real_array, whole
from . import quality
from .band import narrowed, propose_band
from .events import find_peaks, marked_phase
from .gaps import bridge, runs
from .hilbert import hilbert_phase, settling_time
from .protophase import true_phase
from .wavelet import RIDGE_STEP, Track, wavelet_phase, wavelet_track

MIN_CYCLES = 3
METHODS = dict.fromkeys(["wavelet", "hilbert", "peaks"])


@dataclass(frozen=True)
class Rhythm:
    """A signal's phase, and where not to trust it. Made by `find_rhythm`; its constructor is not public.

    ``phase`` is unwrapped radians, one a sample, and ``band`` is in Hz. ``notes`` are sentences for the user.
    """

    phase: Floats
    fs: float
    band: tuple[float, float]
    notes: list[str]
    _marks: dict[str, np.ndarray] = field(repr=False)
    _track: Track = field(repr=False)

    def stretches(self) -> pd.DataFrame:
        """Columns: start, end (s), reason. The reasons are edge, gap, clipped and unclear."""
        rows = [(a / self.fs, b / self.fs, reason) for reason, mask in self._marks.items() for a, b in runs(mask)]
        return pd.DataFrame(sorted(rows), columns=["start", "end", "reason"])

    def time_frequency(self, columns: int = 1200) -> tuple[pd.DataFrame, pd.Series]:
        """The synchrosqueezed power by time (s) and frequency (Hz), at about ``columns`` times, and its ridge."""
        track = self._track
        starts = np.arange(0, len(track.power), len(track.power) // whole("columns", columns) + 1)
        sizes = np.diff(starts, append=len(track.power))
        middles = (starts + sizes / 2) * RIDGE_STEP
        times = pd.Index(middles * track.every / self.fs, name="time")
        power = pd.DataFrame(np.add.reduceat(track.power, starts) / sizes[:, None], times, track.frequencies)
        return power, pd.Series(np.interp(middles, np.arange(len(track.ridge)), track.ridge), times, name="ridge_hz")

    def trusted_phase(self, keep: Collection[str] = ()) -> Floats:
        """The phase for `infer`: NaN in all the stretches, but those whose reason is in ``keep``."""
        kept = [keep] if isinstance(keep, str) else keep
        for reason in kept:
            one_of("keep", reason, self._marks)
        masks = [mask for reason, mask in self._marks.items() if reason not in kept]
        return np.where(np.any(masks, axis=0), np.nan, self.phase)

    def _for_a_model(self) -> "Rhythm":
        """With the stretches that a model of the signal cannot use. Edges and short fades do not upset one."""
        found = quality.unclear(self._track, self.fs, float(np.median(self._track.ridge)), for_a_model=True)
        marks = self._marks | {"edge": np.zeros_like(self._marks["edge"]), "unclear": _mask(found, len(self.phase), 0)}
        bridged = [note for note in self.notes if note.endswith("bridged.")]
        return replace(self, _marks=marks, notes=bridged + _notes(marks, 0, self.fs))


def extract_phase(
    signal: ArrayLike, fs: float, band: tuple[float, float] | None = None, method: str = "wavelet"
) -> Floats:
    """The phase of the oscillation that a signal has in a frequency band.

    Parameters
    ----------
    signal : array, shape (samples,)
        NaN marks a missing sample. A gap of up to a quarter cycle at the band's upper edge is bridged.
    fs : float
        Sampling rate in Hz.
    band : (float, float), optional
        Lower and upper edge in Hz. It should hold the fundamental and no other rhythm. The default is found from
        the spectrum.
    method : {"wavelet", "hilbert", "peaks"}
        The ridge of the synchrosqueezed Morlet transform, or a band-pass and the analytic signal, each followed by
        the protophase transform; or straight lines between the peaks, such as an ECG's R waves.

    Returns
    -------
    array, shape (samples,)
        Unwrapped radians. It is NaN around long gaps and flat lines only. Clipped and unclear stretches give an
        `InferenceWarning`; `find_rhythm` says where they are, and can leave them out.

    References
    ----------
    Duggento et al., Phys. Rev. E 86, 061126 (2012), Appendix B.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import extract_phase
    >>> phase = extract_phase(np.cos(2 * np.pi * 1.5 * np.arange(2000) / 100), fs=100, band=(1, 2))
    >>> round(float(phase[1500] - phase[500]) / (2 * np.pi), 2)
    15.0
    """
    rhythm = find_rhythm(signal, fs, band, method)
    for note in rhythm.notes:
        warnings.warn(note, InferenceWarning, stacklevel=2)
    return rhythm.trusted_phase(keep=("edge", "clipped", "unclear"))


def find_rhythm(
    signal: ArrayLike, fs: float, band: tuple[float, float] | None = None, method: str = "wavelet"
) -> Rhythm:
    """As `extract_phase`, but with the band that was used and the stretches that are not to be trusted.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import find_rhythm
    >>> rhythm = find_rhythm(np.cos(2 * np.pi * 1.5 * np.arange(6000) / 100), fs=100)
    >>> rhythm.band[0] < 1.5 < rhythm.band[1], rhythm.stretches().reason.tolist()
    (True, ['edge', 'edge'])
    """
    one_of("method", method, METHODS)
    values, fs = real_array("signal", signal), positive("fs", fs)
    if values.ndim != 1:
        raise InputError(f"signal must be one channel, of shape (samples,), not {values.shape}")
    values = np.where(np.isfinite(values), values, np.nan)
    known = np.count_nonzero(~np.isnan(values))
    if known < 16 or np.nanmin(values) == np.nanmax(values):
        raise InputError("the signal is constant or empty, so it has no phase")
    filled = bridge(values)
    filled = (filled - filled.mean()) / np.ptp(filled)
    proposed = band is None
    band = propose_band(filled, fs) if band is None else _checked_band(band, fs)
    low = band[0]
    if known / fs < MIN_CYCLES / low:
        raise InputError(
            f"the signal has {known / fs:g} s of data, but a band from {low:g} Hz needs {MIN_CYCLES / low:.3g} s"
        )

    track = wavelet_track(filled, fs, band)
    band = narrowed(band, track.ridge) if proposed else band
    phase = guide = wavelet_phase(track, len(filled))
    if method == "hilbert":
        phase = hilbert_phase(filled, fs, band)
    rate, (lost, bridged) = float(np.median(track.ridge)), quality.long_gaps(values, fs, band)
    found = ([(0, 0), (len(filled),) * 2], lost, quality.clipped(values, fs, rate), quality.unclear(track, fs, rate))
    reach = round(settling_time(band) * fs)
    marks = {reason: _mask(own, len(filled), reach) for reason, own in zip(quality.REASONS, found, strict=True)}
    if method == "peaks":
        peaks = find_peaks(filled, fs, band, phase)
        if len(peaks) < 3:
            raise InputError("the signal has fewer than three peaks in this band")
        phase, odd = marked_phase(peaks, len(filled))
        marks["unclear"] |= odd & ~marks["edge"]
    else:
        phase = true_phase(phase, ~np.any(list(marks.values()), axis=0))
    notes = _notes(marks, bridged, fs)
    if (
        abs(cycles := (phase[-1] - phase[0] - guide[-1] + guide[0]) / (2 * np.pi)) > 2 + 1e-3 * np.ptp(guide)
        and not lost
    ):
        notes.append(f"The {method} phase counts {cycles:+.0f} cycles against the wavelet ridge; check the band.")
    return Rhythm(phase, fs, band, notes, marks, track)


def thinning(fs: float, top: float, order: int) -> int:
    """Every how many samples to keep of phases filtered below ``top`` Hz: at least four a cycle of the fastest term."""
    most = max(1, int(fs / (8 * max(order, 2) * top)))
    # A divisor of a whole rate keeps windows of whole seconds exact.
    return next(k for k in range(most, 0, -1) if fs % k == 0) if float(fs).is_integer() else most


def _mask(stretches: list[quality.Stretch], samples: int, reach: int) -> np.ndarray:
    """The samples within ``reach`` of any stretch."""
    mask = np.zeros(samples, dtype=bool)
    for start, stop in stretches:
        mask[max(start - reach, 0) : stop + reach] = True
    return mask


def _notes(marks: dict[str, np.ndarray], bridged: int, fs: float) -> list[str]:
    notes = [f"{bridged} missing sample{'s were' if bridged > 1 else ' was'} bridged."] if bridged else []
    texts = {"gap": "is missing or constant", "clipped": "is clipped", "unclear": "has no clear oscillation"}
    for reason, text in texts.items():
        if (mask := marks[reason] & ~(marks["gap"] & (reason != "gap"))).any():
            notes.append(
                f"The signal {text} in or near {mask.sum() / fs:.4g} s of {len(mask) / fs:.4g}, "
                f"first at {mask.argmax() / fs:.4g} s."
            )
    return notes


def _checked_band(band: tuple[float, float], fs: float) -> tuple[float, float]:
    try:
        first, second = band
    except (TypeError, ValueError):
        raise InputError(f"band must be (low, high) in Hz, not {band!r}") from None
    low, high = positive("the band's lower edge", first), positive("the band's upper edge", second)
    if 1.02 * low > high:
        raise InputError(f"the band's lower edge ({low:g} Hz) must be at least 2% below its upper edge ({high:g} Hz)")
    if high > 100 * low:
        raise InputError(f"a band from {low:g} to {high:g} Hz is too wide to hold one rhythm")
    if high >= fs / 2:
        raise InputError(f"the band's upper edge ({high:g} Hz) must be below half the sampling rate ({fs / 2:g} Hz)")
    return low, high
