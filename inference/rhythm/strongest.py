"""The strongest line of a signal, from the spectra of the whole record and of its parts."""

from dataclasses import replace

import numpy as np

from ...common.arrays import Floats
from .lines import Line, Spectrum

DWARFS = 6
"""A line that is in doubt gives way to a clear one, unless it is so many times larger."""
LAXITY = 15
"""A line that is in doubt in one part of the record counts only if the other parts have one too."""
MAINS = (50.0, 60.0)


def strongest_line(
    signal: Floats, known: np.ndarray, whole: Spectrum, hz: float
) -> tuple[list[Line], slice, Line | None]:
    """The lines of the whole record; and the strongest, with the stretch that shows it. Rates are in cycles a record.

    A line whose rate moves far, or that a burst of noise hides, shows better in the parts of the record.
    """
    lines, within, best = whole.lines, slice(0, len(signal)), None
    for count in (4, 16):
        parts = [slice(k * len(signal) // count, (k + 1) * len(signal) // count) for k in range(count)]
        parts = [part for part in parts if part.stop - part.start >= 64 and known[part].mean() > 0.5]
        if len(parts) < 3:
            break
        spectra = [Spectrum(signal[part], LAXITY) for part in parts]
        if count == 4:
            lines = sorted((_lasting(line, spectra, count) for line in lines), key=lambda line: -line.power)
            best = _strongest(lines, hz)
        to_beat = 2 * best.power if best and best.clear else 0
        if 2 * sum(spectrum.total > to_beat for spectrum in spectra) <= len(spectra):
            continue  # No line of a part has more power than all of it.
        best_lines = [_strongest([line for line in spectrum.lines if line.clear], hz * count) for spectrum in spectra]
        if count == 4 and (best is None or not best.clear) and sum(map(bool, best_lines)) < 3:
            weak = [_strongest(spectrum.lines, hz * count) for spectrum in spectra]
            best_lines = weak if all(weak) or sum(map(bool, weak)) + sum(map(bool, best_lines)) > 3 else best_lines
        middle = np.argsort([line.power if line else 0 for line in best_lines])[(len(best_lines) - 1) // 2]
        if (line := best_lines[middle]) and line.power > to_beat:
            if best and not best.clear and best.size > DWARFS * line.size:
                continue
            within, best = parts[middle], replace(line, rate=line.rate * count, half=line.half * count)
    return lines, within, best or _strongest(lines, hz)


def _lasting(line: Line, parts: list[Spectrum], count: int) -> Line:
    """With no more power than most parts of the record have at its rate."""
    if line.rate < 3 * count:
        return line
    rate, half = line.rate / count, max(line.half / count, 1)
    usual = float(np.median([part.between(rate - half, rate + half) for part in parts]))
    return replace(line, power=min(line.power, 2 * usual))


def _strongest(lines: list[Line], hz: float) -> Line | None:
    """The hum of the mains gives way to any other clear rhythm of some size."""
    clear = [line for line in lines if line.clear]
    others = [line for line in clear if not is_hum(line.rate * hz) and line.size > 0.1 * clear[0].size]
    best = next(iter(others or clear), None)
    doubtful = min((line for line in lines if not line.clear), key=lambda line: line.p_value, default=None)
    for line in lines if doubtful else ():  # The least doubtful may be a harmonic of a far larger one.
        if doubtful and not line.clear and line.size > 3 * doubtful.size and 1 < doubtful.rate / line.rate < 8:
            doubtful = line
    return doubtful if doubtful and (best is None or doubtful.size > DWARFS * best.size) else best


def is_hum(rate: float) -> bool:
    return any(abs(rate / mains - 1) < 0.004 for mains in MAINS)
