"""The one path from a recording to a result, which the command, the workflow and the benchmark all take."""

import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from ..common.errors import for_python, python_wording
from ..common.storage import check_folder
from ..inference import InferenceWarning, InputError
from ..inference.checks import share, whole
from ..inference.model.families import BasisChoice, Order, orders
from ..inference.model.ratios import RatioChoice
from ..inference.surrogates import check_enough
from .analysed import Fitted, Tests
from .extraction import extract, filter_notes
from .locking import MAX_CHANNELS
from .readers import read_recording
from .readers.memory import NAME, read_memory
from .readers.recording import Options, Recording
from .readers.tables.matrix import read_matrix
from .result import FILES, Analysis
from .selection import Request, select

File = str | PathLike[str]


def analyze(
    recording: File | pd.DataFrame | ArrayLike | Mapping[str, ArrayLike],
    fs: float | Mapping[str, float] | None = None,
    *,
    channels: Sequence[str] | None = None,
    input: str | None = None,
    band: Mapping[str, tuple[float, float] | None] | None = None,
    phase: str | Mapping[Any, str] | None = None,
    events: Mapping[str, File | ArrayLike] | None = None,
    keep: Sequence[str] = (),
    times: str = "check",
    sheet: str | None = None,
    encoding: str | None = None,
    ratio: RatioChoice | None = None,
    window: float | None = None,
    step: float | None = None,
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
    recording : path, DataFrame, array of shape (samples, channels), or dict of arrays by channel
        A file in any format that the command reads. An array's channels are named "1", "2" and so on.
    fs : float, or dict of floats by channel, optional
        The sampling rate in Hz, if the recording does not give it. A DataFrame gives it by a column or an index of
        times. Only arrays can have a rate each.
    channels : list of str, optional
        Those to analyse. The default is all, or those with a band if two have one.
    input : {"signals", "phases", "degrees"}, optional
        What the channels hold. The default is whichever they look like.
    band : dict of (low, high) by channel, optional
        In Hz. A signal with no band gets one from its spectrum.
    phase : {"model", "wavelet", "hilbert", "peaks"}, or a dict of them by channel, optional
        The default models the signals, as `infer_signals` does. The others select the paper's two-step chain, which
        filters a phase from each signal first. In a dict, the key None stands for all other channels.
    events : dict by channel, optional
        Marked events that give a channel's phase: an array of seconds, or a file of them.
    keep : list of {"edge", "clipped", "unclear"}
        Use the stretches that would be left out for these reasons.
    times : {"check", "ignore", "resample"}
        What to do with the recording's own times.
    sheet, encoding : str, optional
        The sheet of a workbook, and the encoding of a text file that is not Unicode.
    ratio : list of str, optional
        The locking ratios to test, such as ``["1:4"]``. The default is those that the rates come nearest to.
    window, step, order, propagation, pw, basis, absent, solver, diffusion, varying
        As in `phasebench.inference.infer`. ``diffusion`` may also be a file.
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
    with python_wording(), warnings.catch_warnings(action="ignore", category=InferenceWarning):  # They become notes.
        if out is not None:
            check_folder(Path(out), "analyze", FILES)
        tests = Tests(share("alpha", alpha), share("fdr", fdr), whole("surrogates", surrogates, or_zero=True))
        name, opened = _open(recording, fs, encoding, sheet, times)
        choices = select(opened, name, Request(input, channels, band, phase, events))
        if len(choices) <= MAX_CHANNELS:
            check_enough(tests.surrogates, tests.alpha)
        found = extract(choices, [keep] if isinstance(keep, str) else list(keep or ()), max(orders(order, 3)))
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
        rates = {str(name): rows.median() for name, rows in fit.frequency().groupby("oscillator")["mean_hz"]}
        bands = {name: signal.band for name, signal in found.signals.items() if not found.observers}
        notes = [*filter_notes(bands, rates), *fit.warnings(), *found.notes, *opened.notes]
        if propagation == "paper" and diffusion is None and len(fit.times) > 1:
            notes.append(
                "Under the paper's propagation rule a coefficient near zero stays there, so a coupling that sets in "
                "late is missed and intervals can be too narrow. Compare with --propagation auto."
            )
        result = Analysis(Fitted(name, found.signals, found.phases, found.fs, fit, found.fit, settings, tests, notes))
    if out is not None:
        result.save(out)
    if notes:
        warnings.warn(for_python("\n".join(notes)), InferenceWarning, stacklevel=2)
    return result


def _open(recording: Any, fs: Any, encoding: str | None, sheet: str | None, times: str) -> tuple[str, Recording]:
    """The recording's name, and its channels."""
    rates, fs = (fs, None) if isinstance(fs, Mapping) else ({}, fs)
    options = Options(fs, encoding, sheet, times)
    if not isinstance(recording, str | PathLike):
        return NAME, read_memory(recording, options, rates)
    if rates:
        raise InputError("fs must be one number for a file; only arrays can have a rate each")
    return Path(recording).name, read_recording(Path(recording), options)
