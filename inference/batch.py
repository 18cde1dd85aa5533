"""Inference on a whole record."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..common.progress import stage
from ..common.threads import threads_for
from .arrays import Floats
from .checks import InputError, named_phases, positive
from .drivers import DriverChoice, driven_phases
from .experiment import DRIVE_TURNS, Experiment
from .fit import Fit
from .flags import Flag, describe, warn_of
from .likelihoods.phases import PhaseLikelihood
from .model.families import BasisChoice, Order
from .model.ratios import RatioChoice
from .model.turns import unwrapped, window_for_turns
from .settings import Settings, options_among
from .solver.window import MIN_TURNS
from .sync.unmodelled import warn_of_unmodelled_locks
from .trace import phase_trace
from .trackers import adapts_window, settled_window
from .trials import Trials, from_array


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
    drivers: DriverChoice | None = None,
) -> Fit:
    """Infer the phase dynamics of interacting oscillators, window by window.

    Parameters
    ----------
    phases : array or DataFrame, shape (samples, oscillators)
        In radians, wrapped or not. An array's oscillators are named "1", "2" and so on. An array of shape
        (trials, oscillators, samples) holds trials that share one model, and the fit's times are then within a trial.
    fs : float
        Sampling rate in Hz.
    window, step : float, optional
        Length of a window and time between rows of the tables, in seconds, rounded to whole samples. The default
        step is one window, and the default window 50 s. Under ``"auto"`` the estimates do not depend on either, and
        the window is only the time over which flags, noise and mean rates are judged. Its default then adapts to very
        fast or slow rhythms, divides the record evenly, and is made longer for phases that were filtered from signals.
    order : int, or one each for terms with one, two and three sources
        The highest harmonic of a phase in the terms of a named basis.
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
    drivers : list of str, or dict, optional
        Known forcings, which have no equation and so no link into them. A list names columns, each of which holds a
        phase, a signal or a train of 0 and 1. A dict adds further ones: ``{"pump": 2.5}`` by a period in seconds,
        ``{"pump": times}`` by the times of pulses, or by one value for each sample. Each equation is then solved alone.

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
        If any window is flagged. The ``flags`` column of each table says which. Also if a pair keeps step at a ratio
        for which the basis has no term, since its natural frequencies may then be wrong.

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
    options = options_among(locals())
    in_trials = from_array("phases", phases)
    values, names = named_phases(in_trials[0] if in_trials else phases)
    values, names, drives = driven_phases(values, names, positive("fs", fs), drivers, in_trials[1] if in_trials else 1)
    trials = Trials(np.linspace(0, len(values) / fs, in_trials[1] + 1)) if in_trials else None
    with threads_for(len(names)):
        fit = fit_phases(values, names, fs, options, Experiment(drives, trials))
    warn_of(fit._flags)
    warn_of_unmodelled_locks(fit)
    return fit


@stage("Inferring")
def fit_phases(
    values: Floats, names: tuple[str, ...], fs: float, options: dict[str, Any], experiment: Experiment
) -> Fit:
    """``options`` are the arguments of `infer`."""
    options = experiment.settled(options, names)
    settled: dict[str, Any] = {"window": settled_window(options["window"], options["propagation"], values, fs)}
    settings = Settings(fs, **options | settled)
    settings.check_record(values.shape)
    record = experiment.trials.folded(values, settings) if experiment.trials else values
    choice = settings.choose_basis(names, record)

    def fitted(settings: Settings) -> Fit:
        rows = experiment.rows(PhaseLikelihood(record, fs, names), record, settings, names, choice.basis)
        trace = phase_trace(values, fs, np.array([result.mean_velocity for result in rows.results]))
        return experiment.fit(names, choice, settings, rows, trace)

    def with_turns(needed: float) -> Settings:
        waves = settings.tested_waves(choice.basis, names)
        return replace(settings, window=window_for_turns(unwrapped(values), fs, waves, settings.window, 1.5 * needed))

    may_grow = options["window"] is None and adapts_window(settings.propagation)
    settings = with_turns(DRIVE_TURNS) if may_grow and settings.drivers else settings
    fit = fitted(settings)
    if may_grow and np.mean([Flag.SLOW in own for own in fit._flags]) > 1 / 3:
        longer = with_turns(MIN_TURNS)
        fit = fitted(longer) if longer.window > settings.window else fit
    flags = fit._flags
    if all(Flag.MISSING in found for found in flags):
        sample, column = np.argwhere(~np.isfinite(values))[0]
        raise InputError(
            f"every window has so many missing or infinite values that under two cycles are left, the first in "
            f"{names[column]!r} at {sample / fs:g} s; take a longer window, or leave that column out"
        )
    if fit._is_empty:
        raise InputError("no window gave an estimate:\n" + "\n".join(describe(flags)))
    return fit
