"""Inference on a whole record."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .checks import InputError, named_phases
from .fit import Fit
from .flags import Flag, describe, warn_of
from .likelihoods.phases import PhaseLikelihood
from .measures.common_input import flag_common_inputs
from .model.families import BasisChoice, Order
from .model.ratios import RatioChoice
from .model.turns import unwrapped, window_for_turns
from .settings import Settings
from .solver.window import MIN_TURNS
from .trackers import adapts_window, settled_window, start_tracker


def infer(
    phases: ArrayLike | pd.DataFrame,
    fs: float,
    window: float | None = None,
    step: float | None = None,
    order: Order = 2,
    propagation: str = "auto",
    pw: float = 0.2,
    *,
    basis: BasisChoice = "auto",
    diffusion: ArrayLike | None = None,
    varying: Sequence[str] | None = None,
    ratios: RatioChoice | None = None,
    absent: Sequence[tuple[str, str]] | None = None,
    solver: str = "auto",
) -> Fit:
    """Infer the phase dynamics of interacting oscillators, window by window.

    Parameters
    ----------
    phases : array or DataFrame, shape (samples, oscillators)
        In radians, wrapped or not. An array's oscillators are named "1", "2" and so on.
    fs : float
        Sampling rate in Hz.
    window, step : float, optional
        Length of a window and time between rows of the tables, in seconds, rounded to whole samples. The default
        step is one window, and the default window 50 s. Under ``"auto"`` the estimates do not depend on either:
        the window serves the flags, the noise and the mean rates, adapts to very fast or slow phases, and
        divides the record. For filtered phases it is made long enough for the slowest term to turn several times.
    order : int, or one each for terms with one, two and three sources
        Largest multiplier of a phase in a named basis.
    propagation : {"auto", "forward", "paper", "covariance", "full", "none"}
        ``"auto"`` learns from the whole record how each coefficient changes, and ``"forward"`` from the past alone.
        The others are the published rules by which a window's posterior becomes the next prior; ``"covariance"``
        is MODA's.
    pw : float
        The propagation constant of ``"paper"`` and ``"covariance"``.
    basis : {"auto", "pairwise", "triple", "quadruple", "full", "difference"}, list of terms, or dict of lists
        ``"pairwise"`` gives each equation the terms in its own phase and one other, and so on up to ``"full"``.
        ``"difference"`` has the multiples of φ_i − φ_j alone. ``"auto"`` is ``"pairwise"`` for a pair, and for a
        network the terms that the evidence supports. Listed terms read ``"sin(p1-2*p2)"``, or ``"p1-2*p2"`` for
        sine and cosine; a dict lists them for each oscillator. Every equation holds the constant.
    diffusion : array, shape (coefficients,) or (coefficients, coefficients), optional
        Covariance of the coefficients' change from one window to the next, in (rad/s)², in place of the
        rule's own. Rows follow ``Fit.coefficients``.
    varying : list of str, optional
        The only coefficients that may change: ``"const"`` in every equation, ``"1:const"`` in one.
        They follow the paper's rule, unless ``diffusion`` or ``"covariance"`` is given.
    ratios : list of str, or dict from a pair of oscillators to such a list, optional
        Locking ratios such as ``"1:4"``, whose resonant terms join the basis for `Fit.sync`. ``"n:m"`` stands
        for n·φ_a − m·φ_b, where a is the earlier column. Order 2 holds 1:1, 1:2 and 2:1 already.
    absent : list of (source, target), optional
        Links known not to exist. Their terms are left out.
    solver : {"auto", "joint", "per_target"}
        ``"joint"`` solves all equations at once, with correlated noise. ``"per_target"`` takes the noises as
        independent, and scales to large networks. ``"auto"`` is joint for up to six oscillators.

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
    values, names = named_phases(phases)
    settled = settled_window(window, propagation, values, fs)
    settings = Settings(fs, settled, step, order, propagation, pw, basis, diffusion, varying, ratios, absent, solver)
    settings.check_record(values.shape)
    chosen, note, left_out = settings.choose_basis(names, values)

    def fitted(settings: Settings) -> Fit:
        rows = start_tracker(settings, names, chosen).advance(PhaseLikelihood(values, fs, names), 0)
        return Fit(names, note, settings, flag_common_inputs(rows, values, fs), left_out)

    fit = fitted(settings)
    if window is None and adapts_window(propagation) and np.mean([Flag.SLOW in own for own in fit._flags]) > 1 / 3:
        longer = window_for_turns(unwrapped(values), fs, settings.tested_waves(chosen, names), settled, 1.5 * MIN_TURNS)
        fit = fitted(replace(settings, window=longer)) if longer > settled else fit
    flags = fit._flags
    if all(Flag.MISSING in found for found in flags):
        sample, column = np.argwhere(~np.isfinite(values))[0]
        raise InputError(
            f"every window has so many missing or infinite values that under two cycles are left, the first in "
            f"{names[column]!r} at {sample / fs:g} s; take a longer window, or leave that column out"
        )
    if np.isnan(fit._all.mean).all():
        raise InputError("no window gave an estimate:\n" + "\n".join(describe(flags)))
    warn_of(flags)
    return fit
