"""Inference on a whole record."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .checks import InputError, named_phases
from .fit import Fit
from .flags import Flag, describe, warn_of
from .model.basis import BasisChoice
from .model.ratios import RatioChoice
from .sequence import WindowSequence
from .settings import Settings


def infer(
    phases: ArrayLike | pd.DataFrame,
    fs: float,
    window: float = 50.0,
    step: float | None = None,
    order: int = 2,
    propagation: str = "paper",
    pw: float = 0.2,
    *,
    basis: BasisChoice = "pairwise",
    diffusion: ArrayLike | None = None,
    varying: Sequence[str] | None = None,
    ratios: RatioChoice | None = None,
) -> Fit:
    """Infer the phase dynamics of interacting oscillators, window by window.

    Parameters
    ----------
    phases : array or DataFrame, shape (samples, oscillators)
        In radians, wrapped or not. An array's oscillators are named "1", "2" and so on.
    fs : float
        Sampling rate in Hz.
    window, step : float
        Length of a window and time between windows, in seconds, rounded to whole samples.
        The default step is one window. Samples after the last whole window are not used.
    order : int
        Largest multiplier of a phase in the ``"pairwise"`` and ``"full"`` bases.
    propagation : {"paper", "covariance", "full", "none"}
        How a window's posterior becomes the next prior. ``"covariance"`` is MODA's rule.
    pw : float
        The propagation constant of ``"paper"`` and ``"covariance"``.
    basis : {"pairwise", "full"}, list of terms, or dict from oscillator to list of terms
        ``"pairwise"`` gives each equation the terms in its own phase and one other, ``"full"`` the terms
        in all phases. Listed terms read ``"sin(p1-2*p2)"``, or ``"p1-2*p2"`` for sine and cosine.
        Every equation holds the constant.
    diffusion : array, shape (coefficients,) or (coefficients, coefficients), optional
        Covariance of the coefficients' change from one window to the next, in (rad/s)², in place of the
        rule's own. Rows follow ``Fit.coefficients``.
    varying : list of str, optional
        The only coefficients that may change: ``"const"`` in every equation, ``"1:const"`` in one.
    ratios : list of str, or dict from a pair of oscillators to such a list, optional
        Locking ratios such as ``"1:4"``, whose resonant terms join the basis for `Fit.sync`. ``"n:m"`` stands
        for n·φ_a − m·φ_b, where a is the earlier column. Order 2 holds 1:1, 1:2 and 2:1 already.

    Returns
    -------
    Fit

    Raises
    ------
    InputError
        If the data or settings allow no estimate at all.

    Warns
    -----
    InferenceWarning
        If any window is flagged. The ``flags`` column of each table says which.

    References
    ----------
    Duggento, Stankovski, McClintock and Stefanovska, Phys. Rev. E 86, 061126 (2012).

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import infer
    >>> noise = np.random.default_rng(1).normal(scale=0.01, size=(5000, 2))
    >>> phases = np.cumsum(2 * np.pi * np.array([1.1, 2.7]) / 50 + noise, axis=0)
    >>> infer(phases, fs=50).frequency().natural_hz.round(1).tolist()
    [1.1, 2.7, 1.1, 2.7]
    """
    settings = Settings(fs, window, step, order, propagation, pw, basis, diffusion, varying, ratios)
    values, names = named_phases(phases)
    settings.check_record(values.shape)
    fit = WindowSequence(settings, names).feed(values)
    flags = fit._flags
    if all(Flag.MISSING in found for found in flags):
        sample, column = np.argwhere(~np.isfinite(values))[0]
        raise InputError(
            f"every window has missing or infinite values, the first in {names[column]!r} at "
            f"{sample / fs:g} s; fill the gaps or take a window that fits between them"
        )
    if all(found & (Flag.MISSING | Flag.FAILED) for found in flags):
        raise InputError("no window gave an estimate:\n" + "\n".join(describe(flags)))
    warn_of(flags)
    return fit
