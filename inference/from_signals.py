"""Inference from the signals or the events themselves."""

import warnings
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..common.progress import counted
from ..common.threads import threads_for
from .checks import InferenceWarning, InputError, named_columns, positive
from .drivers import DriverChoice, drives_of, named_drivers, timed_drive
from .experiment import Experiment
from .fit import Fit
from .flags import warn_of
from .model.families import BasisChoice, Order, orders
from .model.ratios import RatioChoice
from .observed import fit_observed
from .observers.prepare import Seen, checked_events, observers_of
from .settings import options_among
from .signals.extract import rhythm_of
from .sync.unmodelled import warn_of_unmodelled_locks
from .trials import Trials, even_breaks, from_array

Band = tuple[float, float] | None


def infer_signals(
    signals: ArrayLike | pd.DataFrame | Mapping[str, ArrayLike],
    fs: float | Sequence[float] | Mapping[str, float],
    bands: Sequence[Band] | Mapping[str, Band] | None = None,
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
    keep: Collection[str] = (),
    drivers: DriverChoice | None = None,
) -> Fit:
    """Infer the phase dynamics of interacting oscillators from their signals.

    It models each signal: its waveform, a wandering amplitude and baseline, measurement noise, and a share of the
    other signals. No filter stands between the data and the couplings, so fast ones are found as well as slow ones.
    A train of spikes, such as an ECG, is observed through the times of its peaks.

    Parameters
    ----------
    signals : array or DataFrame of shape (samples, oscillators), or dict of arrays by name
        One rhythm a signal, unfiltered. NaN marks a missing sample. Arrays in a dict may differ in length, and start
        together. An array of shape (trials, signals, samples) holds trials that share one model, as in `infer`.
    fs : float, or one for each signal in a list or a dict
        Sampling rate in Hz.
    bands : list or dict of (low, high) or None, optional
        In Hz. A band only says where to look for a signal's fundamental. The default is found from its spectrum.
    window, step, order, propagation, pw, basis, diffusion, varying, ratios, absent, solver, drivers
        As in `infer`. The default window is longer where the slowest term would make under three turns in it.
    keep : list of {"clipped", "unclear"}
        Use the stretches that `find_rhythm` marks for these reasons.

    Returns
    -------
    Fit
        Each phase is 0 at the top of its signal's fundamental, or at its spikes. Terms in an oscillator's own phase
        alone belong to its waveform, and are 0.

    Raises
    ------
    InputError
        If a signal has no rhythm, or the settings allow no estimate.

    Warns
    -----
    InferenceWarning
        If the choice of a rhythm is in doubt, or any row is flagged. ``crosstalk`` marks a link that mixing of the
        signals could explain.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import infer_signals
    >>> rng = np.random.default_rng(1)
    >>> a = np.cumsum(2 * np.pi * 2.77 / 50 + rng.normal(scale=0.01, size=20_000))
    >>> b = np.cumsum((2 * np.pi * 1.1 + 0.3 * np.sin(a)) / 50 + rng.normal(scale=0.01, size=20_000))
    >>> signals = np.cos(np.column_stack([a, b])) + rng.normal(scale=0.05, size=(20_000, 2))
    >>> infer_signals(signals, fs=50).coupling().groupby("source").strength.mean().round(1).to_dict()
    {'1': 0.3, '2': 0.0}
    """
    options = options_among(locals())
    in_trials = from_array("signals", signals)
    columns = named_columns("signals", in_trials[0] if in_trials else signals)
    rates = _each("fs", fs, columns, not isinstance(fs, Collection))
    sampled = {name: (values, positive(f"signal {name!r}: fs", rates.get(name))) for name, values in columns.items()}
    duration, count = min(len(values) / rate for values, rate in sampled.values()), in_trials[1] if in_trials else 1
    drives, more = drives_of(drivers, sampled, duration, count)
    limits = _each("bands", bands, columns, bands is None)
    seen: dict[str, Seen] = {}
    doubts = []
    for name, (values, rate) in counted((sampled | more).items(), "Reading the signals"):
        if drive := drives.get(name):
            seen[name] = drive
            continue
        try:
            rhythm = rhythm_of(values, rate, limits.get(name), "model", even_breaks(len(values), count))
        except InputError as error:
            raise InputError(f"signal {name!r}: {error}") from None
        seen[name] = values, rhythm
        doubts += [f"{name}: {doubt}" for doubt in rhythm._doubts]
    seen |= {name: drive for name, drive in drives.items() if drive}
    if doubts:
        warnings.warn("\n".join(doubts), InferenceWarning, stacklevel=2)
    edges = np.linspace(0, duration, count + 1)
    with threads_for(len(seen)):
        observed = observers_of(seen, keep, max(orders(order, 3)), edges[1:-1])
        fit = fit_observed(*observed, duration, options, Experiment(drives, Trials(edges) if in_trials else None))
    warn_of(fit._flags)
    warn_of_unmodelled_locks(fit)
    return fit


def infer_events(
    events: Mapping[str, ArrayLike] | Sequence[ArrayLike] | pd.DataFrame,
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
    """Infer the phase dynamics of interacting oscillators from the times of their events, one a cycle.

    The model is integrated over each interval between events, and allows for jitter in their times. An interval that
    is 1.6 times longer or shorter than its neighbours is taken for a missed or a false event, and left out.

    Events cannot tell apart terms that differ only in the target's own phase. The slowest of them stands for all,
    so the strength is the least that explains the data, and its rows are flagged ``per_cycle``. If you know the
    form of the coupling, give it as ``basis``.

    Parameters
    ----------
    events : dict of arrays by name, list of arrays, or DataFrame
        Rising times in seconds, on one clock that starts at 0. The columns of a DataFrame may end in NaN.
    window, step, order, propagation, pw, basis, diffusion, varying, ratios, absent, solver, drivers
        As in `infer_signals`.

    Returns
    -------
    Fit
        Each phase is 0 at its events.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import infer_events
    >>> rng, time = np.random.default_rng(1), np.arange(60_000) / 100
    >>> lung = np.cumsum(2 * np.pi * 0.26 / 100 + rng.normal(scale=0.005, size=60_000))
    >>> heart = np.cumsum((2 * np.pi * 1.1 + 0.4 * np.sin(lung)) / 100 + rng.normal(scale=0.005, size=60_000))
    >>> beats, breaths = (time[1:][np.diff(np.maximum.accumulate(p) // (2 * np.pi)) > 0] for p in (heart, lung))
    >>> fit = infer_events({"heart": beats, "lung": breaths}, basis=["p2"], absent=[("heart", "lung")])
    >>> fit.coupling().strength.mean().round(1).item()
    0.4
    """
    options = options_among(locals())
    if isinstance(events, list | tuple):
        events = {str(number): times for number, times in enumerate(events, 1)}
    seen = {name: checked_events(name, times) for name, times in named_columns("events", events).items()}
    # The record goes on for up to a cycle after the last event.
    duration = min(2 * times[-1] - times[-2] for times in seen.values())
    given = {name: seen[name] if own is None else own for name, own in named_drivers(drivers, seen).items()}
    drives = {name: timed_drive(name, own, duration) for name, own in given.items()}
    with threads_for(len(seen)):
        observed = observers_of(seen | drives, (), max(orders(order, 3)))
        fit = fit_observed(*observed, duration, options, Experiment(drives))
    warn_of(fit._flags)
    warn_of_unmodelled_locks(fit)
    return fit


def _each(what: str, given: Any, names: Collection[str], for_all: bool) -> dict[str, Any]:
    """A value for each signal, from one for all, a list or a dict."""
    if isinstance(given, Mapping):
        for name in set(map(str, given)) - set(names):
            raise InputError(f"{what} names {name!r}, but the signals are {', '.join(names)}")
        return {str(name): value for name, value in given.items()}
    if for_all:
        return dict.fromkeys(names, given)
    if not isinstance(given, Collection) or len(given) != len(names):
        raise InputError(f"{what} must have one entry for each of the {len(names)} signals, not {given!r}")
    return dict(zip(names, given, strict=True))
