"""The inference on a whole record of phases, signals, states or events."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..common.arrays import Floats
from ..common.checks import InputError, named_columns, real_array, sampling_rate, starting_together
from ..common.progress import counted
from .conclude.unmodelled_locks import unmodelled_locks
from .from_phases import PhaseRecord, phase_record
from .from_signals import SignalRecord, signal_record
from .model.families import BasisChoice, Order
from .model.flags import describe, warn_of
from .model.ratios import RatioChoice
from .model.settings import Options
from .observe.experiment import Experiment
from .observe.given import Given
from .observe.observers import Seen, checked_events, checked_states
from .observe.trials import end_to_end, even_trials
from .rhythm.drives import DriverChoice, drives_of, named_drivers, timed_drive
from .rhythm.events import jumps_of_rate
from .rhythm.extract import rhythm_of
from .rhythm.gaps import even_breaks
from .show.fit import Fit

Band = tuple[float, float] | None


def infer(
    phases: ArrayLike | pd.DataFrame,
    fs: float,
    window: float | None = None,
    step: float | None = None,
    order: Order | None = None,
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
        A mere angle, which advances unevenly round its cycle, is made even and flagged, unless terms are listed.
    fs : float
        Sampling rate in Hz.
    window, step : float, optional
        Length of a window and time between rows of the tables, in seconds, rounded to whole samples. The default
        step is one window, and the default window 50 s. Under ``"auto"`` the estimates do not depend on either, and
        the window is only the time over which flags, noise and mean rates are judged. Its default then adapts to very
        fast or slow rhythms, divides the record evenly, and is made longer for phases that were filtered from signals.
    order : int, or one each for terms with one, two and three sources, optional
        The highest harmonic of a phase in the terms of a named basis. The default is 2. Under ``"auto"`` and a pairwise
        or automatic basis, any higher harmonics that the record calls for are then added.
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
    options = Options(window, step, order, propagation, pw, basis, diffusion, varying, ratios, absent, solver)
    record = phase_record(phases, fs, drivers)
    sampled = {name: (column, record.fs) for name, column in zip(record.names, record.phases.T, strict=True)}
    return _fit(record, Given(options, record.experiment, sampled, are_phases=True))


def infer_signals(
    signals: ArrayLike | pd.DataFrame | Mapping[str, ArrayLike],
    fs: float | Sequence[float] | Mapping[str, float],
    bands: Sequence[Band] | Mapping[str, Band] | None = None,
    window: float | None = None,
    step: float | None = None,
    order: Order | None = None,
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
        signals could explain, and ``apparent`` one whose strength a single variable does not fix.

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
    options = Options(window, step, order, propagation, pw, basis, diffusion, varying, ratios, absent, solver)
    signals, trials = end_to_end("signals", signals)
    columns = named_columns("signals", starting_together(signals))
    record, given, doubts = _sampled_record("signal", columns, fs, bands, keep, drivers, trials, options)
    warn_of(doubts)
    return _fit(record, given)


def infer_states(
    states: Mapping[str, ArrayLike | pd.DataFrame],
    fs: float | Sequence[float] | Mapping[str, float],
    window: float | None = None,
    step: float | None = None,
    order: Order | None = None,
    propagation: str = "auto",
    pw: float = 0.2,
    *,
    basis: BasisChoice = "auto",
    diffusion: ArrayLike | None = None,
    varying: Sequence[str] | None = None,
    ratios: RatioChoice | None = None,
    absent: Sequence[tuple[str, str]] | None = None,
    solver: str = "auto",
    bands: Sequence[Band] | Mapping[str, Band] | None = None,
    keep: Collection[str] = (),
    drivers: DriverChoice | None = None,
) -> Fit:
    """Infer the phase dynamics of interacting oscillators from two or more variables of each.

    It learns each oscillator's cycle and isochrons from the record. So the coupling function, its strength and the
    response curve are those of phase reduction, which one variable does not fix.

    Parameters
    ----------
    states : dict of arrays or DataFrames by name, each of shape (samples, variables)
        Up to six unfiltered variables of each oscillator, in any units. NaN marks a missing sample. The rhythm is
        sought in the first variable. An oscillator with one variable is taken as `infer_signals` takes it. Arrays of
        shape (trials, variables, samples) hold trials, as in `infer`.
    fs : float, or one for each oscillator in a list or a dict
        Sampling rate in Hz.
    window, step, order, propagation, pw, basis, diffusion, varying, ratios, absent, solver, bands, keep, drivers
        As in `infer_signals`.

    Returns
    -------
    Fit
        Each phase is 0 at the top of its first variable's fundamental.

    Raises
    ------
    InputError
        If an oscillator has no rhythm or under 20 cycles, or if its variables do not trace a loop.

    Examples
    --------
    >>> from phasebench.inference import infer_states
    >>> from phasebench.simulators import simulate
    >>> record = simulate("limit_cycles", "van der Pol,far,states")
    >>> states = {"a": record.signals[["1_x", "1_y"]], "b": record.signals[["2_x", "2_y"]]}
    >>> infer_states(states, record.fs).links().query("significant")[["source", "target"]].values.tolist()
    [['a', 'b']]
    """
    options = Options(window, step, order, propagation, pw, basis, diffusion, varying, ratios, absent, solver)
    variables, trials = checked_states(states)
    record, given, doubts = _sampled_record("oscillator", variables, fs, bands, keep, drivers, trials, options)
    warn_of(doubts)
    return _fit(record, given)


def _sampled_record(
    what: str,
    columns: Mapping[str, Floats],
    fs: Any,
    bands: Any,
    keep: Collection[str],
    drivers: DriverChoice | None,
    trials: int,
    options: Options,
) -> tuple[SignalRecord, Given, list[str]]:
    """Of signals, or of the variables of oscillators; and any doubts about their rhythms."""
    rates = _each("fs", fs, columns, not isinstance(fs, Collection))
    firsts = {
        name: values[:, 0] if values.ndim == 2 and what == "oscillator" else values for name, values in columns.items()
    }
    sampled = {
        name: (values, sampling_rate(f"{what} {name!r}: fs", rates.get(name))) for name, values in firsts.items()
    }
    duration = min(len(values) / rate for values, rate in sampled.values())
    drives, more = drives_of(drivers, sampled, duration, trials)
    limits = _each("bands", bands, columns, bands is None)
    seen: dict[str, Seen] = {}
    doubts = []
    for name, (values, rate) in counted((sampled | more).items(), "Reading the signals"):
        if drive := drives.get(name):
            seen[name] = drive
            continue
        try:
            rhythm = rhythm_of(values, rate, limits.get(name), "model", even_breaks(len(values), trials))
        except InputError as error:
            raise InputError(f"{what} {name!r}: {error}") from None
        seen[name] = columns.get(name, values), rhythm
        doubts += [f"{name}: {doubt}" for doubt in rhythm._doubts]
    seen |= {name: drive for name, drive in drives.items() if drive}
    experiment = Experiment(drives, even_trials(duration, trials))
    whole = {name: (columns.get(name, values), rate) for name, (values, rate) in (sampled | more).items()}
    given = Given(options, experiment, whole, bands=limits, keep=keep)
    return signal_record(seen, keep, options.highest_order, duration, experiment), given, doubts


def infer_events(
    events: Mapping[str, ArrayLike] | Sequence[ArrayLike] | pd.DataFrame,
    window: float | None = None,
    step: float | None = None,
    order: Order | None = None,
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
        Rising times in seconds, on one clock that starts at 0. If any is negative, the fit's times count from the
        first. The columns of a DataFrame may end in NaN.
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
    options = Options(window, step, order, propagation, pw, basis, diffusion, varying, ratios, absent, solver)
    if isinstance(events, list | tuple):
        events = {str(number): times for number, times in enumerate(events, 1)}
    seen = {name: checked_events(name, times) for name, times in named_columns("events", events).items()}
    given = named_drivers(drivers, seen)
    if (first := min(times[0] for times in seen.values())) < 0:
        seen = {name: times - first for name, times in seen.items()}
        given = {name: real_array(repr(name), at) - first if np.ndim(at) else at for name, at in given.items()}
        warn_of([f"Time is counted from the first event, which is at {first:g} s."])
    warn_of([f"{name}: {doubt}" for name, times in seen.items() if name not in given for doubt in jumps_of_rate(times)])
    # The record goes on for up to a cycle after the last event.
    duration = min(2 * times[-1] - times[-2] for times in seen.values())
    given = {name: seen[name] if timing is None else timing for name, timing in given.items()}
    drives = {name: timed_drive(name, timing, duration) for name, timing in given.items()}
    record = signal_record(seen | drives, (), options.highest_order, duration, Experiment(drives))
    return _fit(record, Given(options, record.experiment, events=seen))


def _fit(record: PhaseRecord | SignalRecord, given: Given) -> Fit:
    estimates = record.fit(given.options)
    warn_of(describe(estimates.flags), unmodelled_locks(estimates), helpers=1)
    return Fit(estimates, given)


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
