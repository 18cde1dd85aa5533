"""The traces of something that acts on two oscillators of a like rate, and was not recorded.

Each oscillator's steps are cleared of what its links explain. Whatever acts on both is then left in the product of the
two rests, whichever of them is taken later. A real link leaves nothing there, or with a delay leaves it in one order.

- A third rhythm θ adds about sin(θ − φ_a) to one rate and sin(θ − φ_b) to the other, so that the product holds
  cos(φ_a − φ_b).
- A shared timing, such as a score or a protocol, makes both rates rise and fall together, so that the product is
  positive.

A protocol also shows as two waveforms that fade and swell together.
"""

from collections import defaultdict
from functools import cache, partial

import numpy as np
from scipy.special import chdtrc, ndtr

from ...common.arrays import Floats, Integers
from ...common.sharing import shared
from ..model.basis import Link
from ..model.flags import Flag
from ..model.ratios import are_alike
from ..observe.phases.window import MAX_COLLINEARITY
from ..observe.trace import Trace
from ..observe.windows import typical_velocity, with_uncertainty
from ..track.rows import Rows

MOST_WAVES = 12
"""Of an equation, that are taken out of its steps. Only so many of its sources are tested, too."""
STEPS_A_CYCLE, FITTED_STEPS, SUMMED_STEPS, FEWEST_STEPS = 2, 400, 20, 100
LONGEST_REST = 4
"""In cycles."""
NEAR = 10
"""The steps within which two rates count as changing together."""
LEAST_CORRELATION, LEAST_SHARE = 0.05, 0.2
"""A trace must be so large, and a shared timing must have this share of its stronger order in the weaker."""
STRETCHES, STRETCH_CYCLES = 12, 20
"""Amplitudes are compared in so many stretches, or in more if each still holds so many cycles."""
LEAST_SWELL, TOGETHER = 0.4, 0.7
"""The standard deviation that the logarithm of each must have, and their correlation."""
LEVEL = 0.025
"""Of each of the two traces, among all the pairs of a record."""


def links_with_common_input(rows: Rows, trace: Trace) -> set[Link]:
    """Both links of each pair that shows any trace over the whole record."""
    if not with_uncertainty(rows.results):
        return set()
    rates, waves = np.abs(typical_velocity(rows.results)) / trace.fs, _clear_waves(rows)
    partners, own = _partners(rows, rates), np.eye(len(rates), dtype=np.intp)
    pairs = [(a, b) for a, others in partners.items() for b in others if a < b]
    phases = _through_rests(trace, rates) if pairs and trace.events else trace.latest

    @cache
    def rest(i: int, every: int) -> Floats:
        differences = own[i] - own[sorted(partners[i])]
        explained = {tuple(wave) for wave in np.vstack([own[i], differences, 2 * differences, waves[i]]).tolist()}
        make = partial(_unexplained, phases[::every], i, np.array(sorted(explained)), every * rates[i])
        return shared(make, phases, _unexplained, i, every, rates[i], frozenset(explained))

    links = set()
    for a, b in pairs:
        every = _step(max(rates[a], rates[b]))
        both = np.array([rest(a, every), rest(b, every)])
        difference = np.subtract(*phases[::every, [a, b]].T)[1:-1]
        free = np.where(_is_free(rows, a, b, np.arange(both.shape[1]) * every / trace.fs), both, np.nan)
        rhythm = max(_rhythm_p_value(first, second, difference) for first, second in (both, both[::-1]))
        timing = _timing_p_value(*free, is_sharp=not trace.reach.any())
        cycles = len(trace.latest) * min(rates[a], rates[b]) / (2 * np.pi)
        if min(rhythm, timing) < LEVEL / len(pairs) or _swell_together(trace.sizes.get(a), trace.sizes.get(b), cycles):
            links |= {((a,), b), ((b,), a)}
    # Mixing between two sensors leaves the same traces, and has a flag of its own.
    return links - {link for result in rows.results for link, doubt in result.doubts.items() if Flag.CROSSTALK in doubt}


def _through_rests(trace: Trace, rates: Floats) -> Floats:
    """The phases of events run on through a few that are left out, since the next one still shows the tempo."""
    phases, samples = trace.latest.copy(), np.arange(len(trace.latest))
    for i in trace.events:
        last = np.maximum.accumulate(np.where(np.isfinite(phases[:, i]), samples, 0))
        since = (samples - last) * rates[i]
        phases[:, i] = np.where(since < 2 * np.pi * LONGEST_REST, phases[last, i] + since, np.nan)
    return phases


def _clear_waves(rows: Rows) -> list[Integers]:
    """The strongest of each equation that stand out from their errors."""
    basis, by_equation = rows.basis, []
    sizes, variances = np.nansum(rows.mean**2, axis=0), np.nansum(rows.sd**2, axis=0)
    for first, terms in zip(basis.constants, basis.equations, strict=True):
        places = first + np.arange(1, len(terms))
        places = places[sizes[places] > 2 * variances[places]]
        ranked = dict.fromkeys((basis.column[places[np.argsort(-sizes[places])]] + 1) // 2)
        by_equation.append(basis.waves[list(ranked)[:MOST_WAVES]])
    return by_equation


def _partners(rows: Rows, rates: Floats) -> dict[int, set[int]]:
    """Each oscillator's strongest sources of a like rate, and those of which it is one."""
    sizes, sources, partners = np.nansum(rows.mean**2, axis=0), defaultdict(list), defaultdict(set)
    for ((source, *more), target), members in rows.basis.links.items():
        if not more and are_alike(rates[source], rates[target]):
            sources[target].append((-sizes[members].sum(), source))
    for target, ranked in sources.items():
        for _, source in sorted(ranked)[:MOST_WAVES]:
            partners[target].add(source)
            partners[source].add(target)
    return partners


def _is_free(rows: Rows, a: int, b: int, times: Floats) -> np.ndarray:
    """Whether the pair is unlocked at each time. A locked one shares its timing through its coupling."""
    members = np.concatenate([rows.basis.links.get(link, ()) for link in (((a,), b), ((b,), a))]).astype(np.intp)
    nearest = np.searchsorted((rows.times[1:] + rows.times[:-1]) / 2, times)
    return (rows.collinearity[:, members].max(axis=1) <= MAX_COLLINEARITY)[nearest]


def _step(rate: float) -> int:
    """In samples. It goes by half octaves, so that the pairs of a network share their rests."""
    return max(round(2 ** (np.round(2 * np.log2(2 * np.pi / STEPS_A_CYCLE / max(rate, 1e-9))) / 2)), 1)


def _unexplained(phases: Floats, oscillator: int, waves: Integers, typical: float) -> Floats:
    """Its steps, less what these waves and a slow drift explain, with a variance of 1. NaN is unknown."""
    used = waves.any(axis=0)
    angles = phases[:-1, used] @ waves[:, used].T
    steps = np.angle(np.exp(1j * (np.diff(phases[:, oscillator]) - typical)))
    known, rest = np.flatnonzero(np.isfinite(angles).all(axis=1) & np.isfinite(steps)), steps * np.nan
    for part in np.array_split(known, max(len(known) // FITTED_STEPS, 1)) if len(known) >= FEWEST_STEPS else ():
        design = np.hstack([np.vander(np.linspace(-1, 1, len(part)), 4), np.sin(angles[part]), np.cos(angles[part])])
        gram = design.T @ design + 1e-8 * np.eye(design.shape[1])
        left = steps[part] - design @ np.linalg.solve(gram, design.T @ steps[part])
        rest[part] = left / (left.std() + 1e-9)
    return rest


def _rhythm_p_value(first: Floats, second: Floats, difference: Floats) -> float:
    """Of the product varying with the phase difference. Sums of neighbouring steps give its error."""
    known = np.flatnonzero(np.isfinite(product := first[:-1] * second[1:]))
    known = known[: len(known) // SUMMED_STEPS * SUMMED_STEPS]
    if len(known) < 2 * FEWEST_STEPS:
        return 1.0
    turn = np.exp(1j * difference[known])
    sums = ((product[known] - product[known].mean()) * (turn - turn.mean())).reshape(-1, SUMMED_STEPS).mean(axis=1)
    trace = sums.mean()
    variance = (sums * np.exp(-1j * np.angle(trace))).real.var(ddof=1) / len(sums)
    return float(chdtrc(2, abs(trace) ** 2 / (variance + 1e-300))) if abs(trace) > LEAST_CORRELATION else 1.0


def _timing_p_value(first: Floats, second: Floats, is_sharp: bool) -> float:
    """Of the two rates rising and falling together, against one of them moved in time.

    If each step ``is_sharp``, what two steps share at the very same time is noise, for which the model allows.
    """
    if (count := np.isfinite(first + second).sum()) < FEWEST_STEPS:
        return 1.0
    first, second, weights = np.nan_to_num(first), np.nan_to_num(second), _triangle(NEAR)
    weights[NEAR] *= not is_sharp
    smooth, products = np.convolve(second, weights, "same"), _lagged(first, second, NEAR) * weights
    weaker, stronger = sorted(side.sum() + products[NEAR] / 2 for side in (products[:NEAR], products[NEAR + 1 :]))
    if weaker < LEAST_SHARE * stronger or products.sum() <= LEAST_CORRELATION * np.linalg.norm(first) * np.linalg.norm(
        smooth
    ):
        return 1.0
    own, other = (_lagged(rest, rest, 4 * NEAR) * _triangle(4 * NEAR) for rest in (first, smooth))
    return float(ndtr(-products.sum() / np.sqrt(own @ other / count)))


def _swell_together(first: Floats | None, second: Floats | None, cycles: float) -> bool:
    """By the size of the change alone, since one protocol is a single event and allows no test."""
    if first is None or second is None or cycles < STRETCHES:
        return False
    count = max(STRETCHES, round(cycles / STRETCH_CYCLES))
    logs = np.log([[part.mean() + 1e-300 for part in np.array_split(size, count)] for size in (first, second)])
    logs = logs[:, np.isfinite(logs).all(axis=0)]
    return bool(
        2 * logs.shape[1] > STRETCHES and logs.std(axis=1).min() > LEAST_SWELL and np.corrcoef(logs)[0, 1] > TOGETHER
    )


def _triangle(reach: int) -> Floats:
    return 1 - np.abs(np.arange(-reach, reach + 1)) / reach


def _lagged(first: Floats, second: Floats, reach: int) -> Floats:
    """The sum of their products at each lag up to ``reach``."""
    return np.correlate(np.pad(first, reach), second)
