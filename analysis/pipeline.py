"""The one path from a recording to a result, which the command, the workflow and the benchmark all take."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from ..common.checks import share
from ..common.messages import Message, Option
from ..common.progress import stage
from ..common.storage import check_folder
from ..common.threads import threads_for
from ..inference import Fit, InferenceWarning, InputError
from ..inference.conclude.estimates import Estimates
from ..inference.model.families import BasisChoice, Order
from ..inference.model.flags import describe
from ..inference.model.ratios import RatioChoice
from ..inference.model.settings import Options
from ..inference.surrogates import check_enough, surrogate_count
from ..inference.track.trackers import adapts_window
from . import spelling
from .analysed import Fitted, Tests
from .extraction import Extracted, filter_notes
from .impostors import rate_notes, refuse_copies
from .locking import MAX_CHANNELS
from .opening import opening_lines, window_line
from .readers import open_recording
from .readers.recording import ReadOptions
from .readers.tables.matrix import read_matrix
from .replay import Replay
from .result import FILES, Analysis
from .rhythms import with_rhythms
from .selection import Request, select
from .states import check_states, states_advice, with_states

File = str | PathLike[str]
Band = tuple[float | str, float | str]


def analyze(
    recording: File | pd.DataFrame | ArrayLike | Mapping[str, ArrayLike],
    fs: float | str | Mapping[Any, float | str] | None = None,
    *,
    channels: Sequence[str] | None = None,
    states: Mapping[str, Sequence[str]] | None = None,
    input: str | None = None,
    band: Mapping[Any, Band | Sequence[Band] | None] | None = None,
    phase: str | Mapping[Any, str] | None = None,
    events: Mapping[str, File | ArrayLike] | None = None,
    drivers: Sequence[str] | Mapping[str, float | File | ArrayLike | None] | None = None,
    trial: str | None = None,
    keep: Sequence[str] = (),
    times: str = "check",
    sheet: str | None = None,
    encoding: str | None = None,
    ratio: RatioChoice | None = None,
    window: float | str | None = None,
    step: float | str | None = None,
    order: Order | None = None,
    propagation: str = "auto",
    pw: float = 0.2,
    basis: BasisChoice = "auto",
    absent: Sequence[tuple[str, str]] | None = None,
    solver: str = "auto",
    diffusion: File | ArrayLike | None = None,
    varying: Sequence[str] | None = None,
    alpha: float = 0.05,
    fdr: float = 0.01,
    surrogates: int = 39,
    out: File | None = None,
) -> Analysis:
    """Infer frequencies, couplings, direction and locking from signals or phases, as ``phasebench analyze`` does.

    The arguments are the command's options under the same names.

    Parameters
    ----------
    recording : path, DataFrame, array of shape (samples, channels), dict of arrays by channel, or MNE's Raw or Epochs
        A file in any format that the command reads. An array's channels are named "1", "2" and so on. An array of
        shape (trials, channels, samples) holds trials that share one model.
    fs : float or str, or a dict of them by channel, optional
        The sampling rate in Hz or the time between samples, such as ``"10min"``, if the recording does not give it.
        A DataFrame gives it by a column or an index of times. In a dict, the key None stands for all other channels.
    channels : list of str, optional
        Those to analyse. The default is all, or those with a band if two have one.
    states : dict of lists of channels, optional
        The variables of each oscillator that has several, as in ``{"a": ["a_x", "a_y"]}``. They are taken as
        `infer_states` takes them, and the other options know the oscillator by its new name.
    input : {"signals", "phases", "degrees", "cycles", "events"}, optional
        What the channels hold. The default is whichever they look like.
    band : dict of (low, high) by channel, optional
        In Hz, or as periods such as ``("20h", "28h")``. A signal with no band gets one around its main rhythm. A list
        of bands takes several rhythms from one channel, and so do names such as ``"EEG.delta"`` and ``"EEG.alpha"``.
        The key None stands for all other signals.
    phase : {"model", "wavelet", "hilbert", "peaks"}, or a dict of them by channel, optional
        The default models the signals, as `infer_signals` does. The others select the paper's two-step chain, which
        filters a phase from each signal first. In a dict, the key None stands for all other channels.
    events : dict by channel, optional
        Marked events that give the phase of a channel, or of a further oscillator: an array or a file of times.
        They are in seconds, unless they fill the record as sample numbers or as milliseconds.
    drivers : list of str, or dict, optional
        Known forcings, into which there is no link. A list names channels, which may hold a phase, a signal or a train
        of 0 and 1. A dict adds further ones by a period such as ``{"pump": "170min"}``, by pulses of that period and
        the time of the first as in ``"170min@140min"``, or by an array or a file of the times of pulses.
    trial : str, optional
        The column of a table that says which trial each row belongs to, unless it is called ``trial``.
    keep : list of {"edge", "clipped", "unclear"}
        Use the stretches that would be left out for these reasons.
    times : {"check", "ignore", "resample"}
        What to do with the recording's own times.
    sheet, encoding : str, optional
        The sheet of a workbook, and the encoding of a text file that is not Unicode.
    ratio : list of str, optional
        The locking ratios to test, such as ``["1:4"]``. The default is those that the rates come nearest to.
    window, step, order, propagation, pw, basis, absent, solver, diffusion, varying
        As in `phasebench.inference.infer`. ``window`` and ``step`` may have a unit, as in ``"2d"``, and ``diffusion``
        may be a file.
    alpha, fdr : float
        The level of the test for a coupling, and the false discovery rate among a network's links.
    surrogates : int
        How many to make for the thresholds of strengths and indices.
    out : path, optional
        A folder to save the result in. One that cannot be used is refused before the work starts.

    Returns
    -------
    Analysis

    Raises
    ------
    ValueError
        If the recording or an option allows no analysis. The message names the cause.

    Warns
    -----
    InferenceWarning
        With whatever you should know before you quote the fit.

    Examples
    --------
    >>> from phasebench.analysis import analyze
    >>> from phasebench.simulators import simulate
    >>> result = analyze(simulate("stationary").phases)
    >>> result.fit.coupling().groupby(["source", "target"]).strength.mean().round(1).to_dict()
    {('1', '2'): 0.5, ('2', '1'): 0.3}
    """
    with stage("Analysing"), warnings.catch_warnings(action="ignore", category=InferenceWarning):
        if out is not None:
            check_folder(Path(out), "analyze", FILES)
        tests = Tests(share("alpha", alpha), share("fdr", fdr), surrogate_count(surrogates))
        common, rates = spelling.rates_of(fs)
        reading = ReadOptions(common, encoding, sheet, times, rates, input, trial)
        request = Request(channels, spelling.in_hertz(band), phase, events, drivers, keep, states)
        length, stride = spelling.seconds_of("window", window), spelling.seconds_of("step", step)
        diffusion = read_matrix(Path(diffusion)) if isinstance(diffusion, str | PathLike) else diffusion
        options = Options(length, stride, order, propagation, pw, basis, diffusion, varying, ratio, absent, solver)
        fitted = _fitted(recording, reading, request, options, tests)
        result = Analysis(fitted)
        if out is not None:
            result.save(out)
    if fitted.notes:
        warnings.warn("\n".join(fitted.notes), InferenceWarning, stacklevel=2)
    return result


def _fitted(recording: Any, reading: ReadOptions, request: Request, options: Options, tests: Tests) -> Fitted:
    name, opened = open_recording(recording, reading)
    opened, request, unseen = with_rhythms(with_states(opened, request.states), request)
    choices, assumed = select(opened, name, request, reading)
    check_states(choices)
    refuse_copies(choices)
    if reading.trial is not None and not any(choice.channel and choice.channel.trials for choice in choices.values()):
        raise InputError(Option("trial"), f" names a column of a table, and {name} is none")
    if len(choices) <= MAX_CHANNELS:
        check_enough(tests.surrogates, tests.alpha)
    keep = [request.keep] if isinstance(request.keep, str) else list(request.keep or ())
    replay = Replay(choices, options, keep, unseen, tests.alpha, tests.fdr, name)
    with threads_for(len(choices)):
        data = replay.extracted()
        of_rates = rate_notes(choices, data, is_insisted=reading.kind == "signals")
        estimates = data.estimated(options)
        notes = [*of_rates, *_fit_notes(data, estimates), *data.notes, *opened.notes, *_advice(estimates)]
        data = replace(data, notes=notes)
    opening = opening_lines(name, choices, data.duration, data.experiment.trials, assumed)
    is_default = options.window is None and adapts_window(options.propagation) and not data.experiment.trials
    opening += [window_line(estimates.settings.window, len(estimates.rows.times))] * is_default
    options = replace(options, window=estimates.settings.window)
    return Fitted(
        **vars(data), name=name, estimates=estimates, options=options, tests=tests, opening=opening, replay=replay
    )


def _fit_notes(data: Extracted, estimates: Estimates) -> list[str]:
    rates = Fit(estimates).frequency().groupby("oscillator")["mean_hz"]
    medians = {str(name): rows.median() for name, rows in rates}
    bands = {name: signal.band for name, signal in data.signals.items() if not data.model and name in medians}
    grouping = states_advice({name: rate for name, rate in medians.items() if name in data.signals})
    return [*grouping, *filter_notes(bands, medians), *describe(estimates.flags)]


def _advice(estimates: Estimates) -> Iterator[str]:
    settings = estimates.settings
    if settings.drivers and len(estimates.names) > MAX_CHANNELS:
        yield "The channels were taken for one network. If each is a subject of its own, analyse them as a group."
    if settings.propagation == "paper" and settings.diffusion is None and len(estimates.rows.times) > 1:
        yield Message(
            "Under the paper's propagation rule a coefficient near zero stays there, so a coupling that sets in "
            "late is missed and intervals can be too narrow. Compare with ",
            Option("propagation", "auto"),
            ".",
        )
