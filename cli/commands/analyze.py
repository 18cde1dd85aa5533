"""``phasebench analyze``."""

import warnings
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from ...common.discovery import propagations
from ...common.errors import UsageError

COMMON, READING, RHYTHMS = "Common options", "Reading the file", "Rhythms and phases"
EXPERIMENT, MODEL, TESTS = "Drives, trials and groups", "The model", "Tests"


def _in(group: str, metavar: str | None, help: str, *flags: str, **more: Any) -> Any:
    return Option(*flags, metavar=metavar, help=help, rich_help_panel=group, **more)


def command(
    file: Annotated[
        Path,
        Argument(
            metavar="FILE",
            help="A table, NumPy, MATLAB, EDF, WFDB, WAV, HDF5, NWB, Parquet, XDF, BIDS, or what MNE or Neo reads.",
        ),
    ],
    out: Annotated[Path, _in(COMMON, "DIR", "The folder for the tables and report.html.")],
    channels: Annotated[
        str | None, _in(COMMON, "A,B", "The channels to analyse. Default: all, or those with a --band if two have one.")
    ] = None,
    fs: Annotated[
        str | None, _in(COMMON, "HZ", "The sampling rate, if the file has none: 250, 10min, or 256,RESP=128.")
    ] = None,
    band: Annotated[
        list[str] | None,
        _in(
            COMMON,
            "A=LOW:HIGH",
            "Where to look for a signal's rhythm, in Hz or as periods such as A=20h:28h. Two bands take two rhythms "
            "from one channel. Default: it is found for you.",
        ),
    ] = None,
    window: Annotated[
        str | None,
        _in(
            COMMON,
            "TIME",
            "The time that a row covers, in seconds or as 30min or 2d. Default: about 50 s, or what suits the rates.",
        ),
    ] = None,
    kind: Annotated[
        str | None,
        _in(
            READING,
            "KIND",
            "What the channels hold: signals, phases, degrees, cycles or events. Default: what they look like.",
            "--input",
        ),
    ] = None,
    times: Annotated[
        str, _in(READING, "MODE", "What to do with the file's own times: check, ignore or resample.")
    ] = "check",
    sheet: Annotated[str | None, _in(READING, "NAME", "The sheet to read, if a workbook has several.")] = None,
    encoding: Annotated[str | None, _in(READING, "NAME", "The encoding of a text file that is not Unicode.")] = None,
    events: Annotated[
        list[str] | None,
        _in(RHYTHMS, "A=FILE", "The times of marked events, for a channel or for a further oscillator."),
    ] = None,
    states: Annotated[
        list[str] | None,
        _in(RHYTHMS, "A=X,Y", "The channels that are variables of one oscillator A, which fix its true coupling."),
    ] = None,
    keep: Annotated[
        list[str] | None, _in(RHYTHMS, "REASON", "Also use the stretches that are marked edge, clipped or unclear.")
    ] = None,
    phase: Annotated[
        list[str] | None,
        _in(
            RHYTHMS,
            "[A=]METHOD",
            "The default, model, fits the signal itself. wavelet, hilbert and peaks extract a phase first.",
        ),
    ] = None,
    driver: Annotated[
        list[str] | None,
        _in(
            EXPERIMENT,
            "A[=PERIOD|FILE]",
            "A known drive: a channel, pump=170min, pump=170min@2h for pulses from 2 h on, or a file of pulse times.",
        ),
    ] = None,
    trial: Annotated[str | None, _in(EXPERIMENT, "COLUMN", "The column that names each row's trial.")] = None,
    group: Annotated[
        bool,
        _in(
            EXPERIMENT, None, "FILE lists files, subjects and conditions, or has a channel for each subject.", "--group"
        ),
    ] = False,
    cores: Annotated[
        int | None,
        _in(EXPERIMENT, "N", "How many files of a group to analyse at once. Default: one for each core.", min=1),
    ] = None,
    cluster: Annotated[
        str | None,
        _in(EXPERIMENT, "PROFILE", "Submit the files of a group with slurm, or with this Snakemake profile."),
    ] = None,
    ratio: Annotated[
        list[str] | None,
        _in(TESTS, "N:M", "Test N·φA − M·φB for locking; may repeat. Default: the ratios nearest to the rates."),
    ] = None,
    alpha: Annotated[float, _in(TESTS, "P", "The significance level of the test for a coupling.")] = 0.05,
    fdr: Annotated[float, _in(TESTS, "Q", "The false discovery rate among a network's links.")] = 0.01,
    surrogates: Annotated[
        int, _in(TESTS, "N", "How many surrogates set the thresholds of strengths and indices.", min=0)
    ] = 39,
    step: Annotated[str | None, _in(MODEL, "TIME", "The time between rows. Default: one window.")] = None,
    order: Annotated[
        str | None,
        _in(
            MODEL,
            "K[,K,K]",
            "The highest harmonic in a coupling function, or one each for 1, 2 and 3 sources. Default: 2, and any "
            "higher ones that the data call for.",
        ),
    ] = None,
    propagation: Annotated[
        str, _in(MODEL, "RULE", f"How change over time is followed: {', '.join(propagations())}.")
    ] = "auto",
    pw: Annotated[float, _in(MODEL, "X", "The propagation constant of the rules paper and covariance.")] = 0.2,
    basis: Annotated[
        str,
        _in(
            MODEL,
            "NAME|TERMS",
            "The model's terms: auto, pairwise, triple, quadruple, full, difference, or a list like 'p1-p2,sin(p2)'.",
        ),
    ] = "auto",
    absent: Annotated[
        list[str] | None, _in(MODEL, "SOURCE:TARGET", "A link that is known not to exist; may repeat.")
    ] = None,
    solver: Annotated[
        str,
        _in(MODEL, "NAME", "joint allows for correlated noise, per_target scales to large networks, and auto chooses."),
    ] = "auto",
    diffusion: Annotated[
        Path | None,
        _in(
            MODEL,
            "FILE",
            "The covariance of the coefficients' change from one window to the next, as a table of numbers.",
        ),
    ] = None,
    varying: Annotated[
        list[str] | None, _in(MODEL, "[A:]TERM", "Let only this coefficient change; may repeat.")
    ] = None,
) -> None:
    """Infer frequencies, couplings, direction and locking from your own signals, events or phases."""
    from ...analysis import analyze, analyze_group, spelling, warming
    from ...common.compiling import helped_by
    from ...common.parallel import on_spare_cores
    from ...inference import InferenceWarning

    warnings.simplefilter("ignore", InferenceWarning)  # The notes are printed below.
    if not group and (cores or cluster):
        raise UsageError("--cores and --cluster share out the files of a group; add --group, or leave them out")
    alone = helped_by(warming.late)(on_spare_cores()(analyze))
    work: Any = partial(analyze_group, cores=cores, cluster=cluster) if group else alone
    result = work(
        file,
        fs=None if fs is None else spelling.fs_from(fs),
        channels=None if channels is None else spelling.channels_from(channels),
        states=spelling.states_from(states or ()) or None,
        input=kind,
        band=spelling.bands_from(band or ()),
        phase=spelling.phases_from(phase or []),
        events=spelling.events_from(events or ()),
        drivers=spelling.drivers_from(driver or ()),
        trial=trial,
        keep=keep or (),
        times=times,
        sheet=sheet,
        encoding=encoding,
        ratio=ratio or None,
        window=window,
        step=step,
        order=spelling.order_from(order),
        propagation=propagation,
        pw=pw,
        basis=spelling.basis_from(basis),
        absent=[(source, target) for source, _, target in (text.partition(":") for text in absent or ())] or None,
        solver=solver,
        diffusion=diffusion,
        varying=varying or None,
        alpha=alpha,
        fdr=fdr,
        surrogates=surrogates,
        out=out,
    )
    print(*result._printed(), f"Report: {out / 'report.html'}", sep="\n")
    if getattr(result, "failures", None):
        raise Exit(1)
