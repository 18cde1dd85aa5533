"""The one path from a recording to a result, which the command, the workflow and the benchmark all take."""

import warnings
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from ..common.errors import for_python, python_wording
from ..common.progress import stage
from ..common.storage import check_folder
from ..common.threads import threads_for
from ..inference import InferenceWarning, InputError
from ..inference.checks import positive, share, whole
from ..inference.model.families import BasisChoice, Order, orders
from ..inference.model.ratios import RatioChoice
from ..inference.settings import PAPER_WINDOW
from ..inference.surrogates import check_enough
from ..inference.trackers import adapts_window
from . import spelling
from .analysed import Fitted, Tests
from .extraction import extract, filter_notes
from .locking import MAX_CHANNELS
from .opening import opening_lines
from .readers import open_recording
from .readers.recording import Options
from .readers.tables.matrix import read_matrix
from .result import FILES, Analysis
from .rhythms import with_rhythms
from .selection import Request, select

File = str | PathLike[str]
Band = tuple[float | str, float | str]


def analyze(
    recording: File | pd.DataFrame | ArrayLike | Mapping[str, ArrayLike],
    fs: float | str | Mapping[Any, float | str] | None = None,
    *,
    channels: Sequence[str] | None = None,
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
    order: Order = 2,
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
    as_notes = warnings.catch_warnings(action="ignore", category=InferenceWarning)
    with stage("Analysing"), python_wording(), as_notes, ExitStack() as limits:
        if out is not None:
            check_folder(Path(out), "analyze", FILES)
        tests = Tests(share("alpha", alpha), share("fdr", fdr), whole("surrogates", surrogates, or_zero=True))
        common, rates = spelling.rates_of(fs)
        options = Options(common, encoding, sheet, times, rates, input, trial)
        name, opened = open_recording(recording, options)
        opened, request, unseen = with_rhythms(
            opened, Request(channels, spelling.in_hertz(band), phase, events, drivers)
        )
        choices, assumed = select(opened, name, request, options)
        if trial is not None and not any(own.channel and own.channel.in_trials for own in choices.values()):
            raise InputError(f"--trial names a column of a table, and {name} is none")
        window, step = spelling.seconds_of("--window", window), spelling.seconds_of("--step", step)
        if len(choices) <= MAX_CHANNELS:
            check_enough(tests.surrogates, tests.alpha)
        limits.enter_context(threads_for(len(choices)))
        found = extract(choices, [keep] if isinstance(keep, str) else list(keep or ()), max(orders(order, 3)), unseen)
        if step is None and (window is not None or not adapts_window(propagation)):
            found = found.in_whole_windows(PAPER_WINDOW if window is None else positive("window", window))
        settings: dict[str, Any] = {
            "window": window,
            "step": step,
            "order": order,
            "absent": absent,
            "solver": solver,
            "propagation": propagation,
            "pw": pw,
            "basis": basis,
            "diffusion": read_matrix(Path(diffusion)) if isinstance(diffusion, str | PathLike) else diffusion,
            "varying": varying,
            "ratios": ratio,
        }
        fit = found.fit(settings)
        settings["window"] = fit._settings.window
        means = {str(name): rows.median() for name, rows in fit.frequency().groupby("oscillator")["mean_hz"]}
        bands = {k: signal.band for k, signal in found.signals.items() if not found.observers and k in means}
        notes = [*filter_notes(bands, means), *fit.warnings(), *found.notes, *opened.notes]
        if fit.drivers and len(choices) > MAX_CHANNELS:
            notes.append(
                "The channels were taken for one network. If each is a subject of its own, analyse them as a group."
            )
        if propagation == "paper" and diffusion is None and len(fit.times) > 1:
            notes.append(
                "Under the paper's propagation rule a coefficient near zero stays there, so a coupling that sets in "
                "late is missed and intervals can be too narrow. Compare with --propagation auto."
            )
        opening = opening_lines(name, choices, found.duration, found.experiment.trials, assumed)
        read = opening, found.duration, bool(found.observers), found.experiment
        fitted = Fitted(name, found.signals, found.phases, found.fs, fit, found.fit, settings, tests, notes, *read)
        result = Analysis(fitted)
        if out is not None:
            result.save(out)
    if notes:
        warnings.warn(for_python("\n".join(notes)), InferenceWarning, stacklevel=2)
    return result
