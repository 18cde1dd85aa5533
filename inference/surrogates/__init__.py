"""Surrogate data, and the test that compares a statistic with its surrogates."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ...common.arrays import Floats
from ...common.checks import InputError, one_of, real_array, whole
from .phases import Draw, cycle_permutation, time_shift
from .signals import fourier, iaaft

Maker = Callable[[Floats], Draw]
OF_PHASES: dict[str, Maker] = {"cycle": cycle_permutation, "shift": time_shift}
OF_SIGNALS = {"fourier": fourier, "iaaft": iaaft}
MAX_SURROGATES = 100_000


def surrogate(series: ArrayLike, method: str, rng: np.random.Generator | int | None = None) -> Floats:
    """One surrogate of a phase or a signal.

    Parameters
    ----------
    series : array, shape (samples,)
        A phase in radians, wrapped or not, or a waveform. It must have no gaps.
    method : {"cycle", "shift", "fourier", "iaaft"}
        For phases, a permutation of whole cycles or a circular time shift; the result is unwrapped. For signals,
        random Fourier phases, or IAAFT, which also keeps the signal's values.
    rng : numpy.random.Generator or int, optional

    References
    ----------
    Duggento et al., Phys. Rev. E 86, 061126 (2012), Secs. IV and VII, on surrogate tests of a coupling.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import surrogate
    >>> signal = np.sin(np.arange(200) / 3) ** 3
    >>> bool(np.array_equal(np.sort(surrogate(signal, "iaaft", rng=1)), np.sort(signal)))
    True
    """
    one_of("method", method, OF_PHASES | OF_SIGNALS)
    values = real_array("series", series)
    if values.ndim != 1 or len(values) < 4:
        raise InputError(f"series must have shape (samples,), with at least 4 samples, not {values.shape}")
    if not np.isfinite(values).all():
        raise InputError(f"series has a missing or infinite value at sample {np.argmin(np.isfinite(values))}")
    rng = np.random.default_rng(rng)
    return OF_PHASES[method](np.unwrap(values))(rng) if method in OF_PHASES else OF_SIGNALS[method](values, rng)


def rank_test(value: float, surrogates: Floats, alpha: float) -> tuple[float, float]:
    """The value that a statistic must exceed to be significant at ``alpha``, and its p-value."""
    allowed = int(alpha * (len(surrogates) + 1) + 1e-9)
    threshold = np.sort(surrogates)[-allowed] if allowed else np.inf
    return threshold, (1 + np.count_nonzero(surrogates >= value)) / (1 + len(surrogates))


def surrogate_count(count: object, or_zero: bool = True) -> int:
    return whole("surrogates", count, or_zero=or_zero, most=MAX_SURROGATES)


def check_enough(count: int, alpha: float) -> None:
    if count and alpha * (count + 1) < 1 - 1e-9:
        raise InputError(f"{count} surrogates cannot show p ≤ {alpha:g}; take at least {np.ceil(1 / alpha - 1):g}")
