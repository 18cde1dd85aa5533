"""``phasebench analyze``."""

import warnings
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from ...common.discovery import propagations


def command(
    file: Annotated[
        Path,
        Argument(
            metavar="FILE", help="CSV or text, xlsx, npy, npz, mat, set, EDF, BDF, vhdr, fif, acq, or WFDB's .hea."
        ),
    ],
    out: Annotated[Path, Option(metavar="DIR", help="Folder for the tables and report.html.")],
    fs: Annotated[
        str | None, Option(metavar="HZ", help="Sampling rate, if the file has none: 250, 10min, or 256,RESP=128.")
    ] = None,
    kind: Annotated[
        str | None,
        Option(
            "--input", metavar="KIND", help="signals, phases, degrees, cycles or events. Default: what they look like."
        ),
    ] = None,
    channels: Annotated[
        str | None, Option(metavar="A,B", help="Default: all, or those with a --band if two have.")
    ] = None,
    band: Annotated[
        list[str] | None,
        Option(
            metavar="A=LOW:HIGH",
            help="A signal's band in Hz, or as periods: A=20h:28h. Two take two rhythms from A. Default: found.",
        ),
    ] = None,
    phase: Annotated[
        list[str] | None,
        Option(metavar="[A=]METHOD", help="model (the default); or wavelet, hilbert or peaks for two steps."),
    ] = None,
    events: Annotated[
        list[str] | None, Option(metavar="A=FILE", help="Marked events, for a channel or a further oscillator.")
    ] = None,
    driver: Annotated[
        list[str] | None,
        Option(
            metavar="A[=PERIOD|FILE]",
            help="A known drive: a channel, pump=170min, pump=170min@2h for pulses from 2 h on, or a file of them.",
        ),
    ] = None,
    trial: Annotated[str | None, Option(metavar="COLUMN", help="The column that names each row's trial.")] = None,
    group: Annotated[
        bool, Option("--group", help="FILE lists files, subjects and conditions, or has a channel for each subject.")
    ] = False,
    keep: Annotated[
        list[str] | None, Option(metavar="REASON", help="Use stretches marked edge, clipped or unclear.")
    ] = None,
    times: Annotated[str, Option(metavar="check|ignore|resample", help="What to do with the file's times.")] = "check",
    sheet: Annotated[str | None, Option(metavar="NAME", help="Of a workbook with several.")] = None,
    ratio: Annotated[
        list[str] | None, Option(metavar="N:M", help="Test N·φA − M·φB for locking; may repeat. Default: the nearest.")
    ] = None,
    encoding: Annotated[str | None, Option(metavar="NAME", help="Of a text file that is not Unicode.")] = None,
    window: Annotated[
        str | None,
        Option(metavar="TIME", help="In seconds, or as 30min or 2d. Default: about 50 s, or what suits the rates."),
    ] = None,
    step: Annotated[str | None, Option(metavar="TIME", help="Default: one window.")] = None,
    order: Annotated[str, Option(metavar="K[,K,K]", help="Fourier order; or one each for 1, 2 and 3 sources.")] = "2",
    propagation: Annotated[str, Option(metavar="RULE", help=f"One of {', '.join(propagations())}.")] = "auto",
    pw: Annotated[float, Option(metavar="X", help="The constant of paper and covariance.")] = 0.2,
    basis: Annotated[
        str,
        Option(metavar="NAME|TERMS", help="auto, pairwise, triple, quadruple, full, difference; or 'p1-p2,sin(p2)'."),
    ] = "auto",
    absent: Annotated[
        list[str] | None, Option(metavar="SOURCE:TARGET", help="A link known not to exist; may repeat.")
    ] = None,
    solver: Annotated[str, Option(metavar="auto|joint|per_target")] = "auto",
    diffusion: Annotated[
        Path | None, Option(metavar="FILE", help="Your own diffusion matrix, as a table of numbers.")
    ] = None,
    varying: Annotated[
        list[str] | None, Option(metavar="[A:]TERM", help="Let only this coefficient change; may repeat.")
    ] = None,
    alpha: Annotated[float, Option(metavar="P", help="Level of the test for a coupling.")] = 0.05,
    fdr: Annotated[float, Option(metavar="Q", help="False discovery rate among a network's links.")] = 0.01,
    surrogates: Annotated[int, Option(min=0, metavar="N", help="For the thresholds of strengths and indices.")] = 39,
) -> None:
    """Infer frequencies, couplings, direction and locking from your own signals, events or phases."""
    from ...analysis import analyze, analyze_group, spelling
    from ...inference import InferenceWarning

    warnings.simplefilter("ignore", InferenceWarning)  # The notes are printed below.
    result = (analyze_group if group else analyze)(
        file,
        fs=None if fs is None else spelling.fs_from(fs),
        channels=None if channels is None else spelling.channels_from(channels),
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
