"""``phasebench validate``."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .run import Cluster, Cores

Seed = Annotated[int, Option(min=0, metavar="N", help="Of the twins.")]


def command(
    analysis: Annotated[Path, Argument(metavar="ANALYSIS_DIR", help="The folder that 'phasebench analyze' wrote.")],
    out: Annotated[Path | None, Option(metavar="DIR", help="Default: ANALYSIS_DIR/validation.")] = None,
    replicates: Annotated[int, Option(min=1, metavar="N", help="Twins of the fit. Each control gets half.")] = 40,
    rival: Annotated[
        list[str] | None, Option(metavar="NAME|FILE.py", help="Also run this method or index on them; may repeat.")
    ] = None,
    stranger: Annotated[
        list[Path] | None, Option(metavar="DIR", help="Also pair the channels with this other subject's; may repeat.")
    ] = None,
    seed: Seed = 0,
    cores: Cores = None,
    cluster: Cluster = None,
) -> None:
    """Check an analysis on twins of its recording: bias, coverage, power, false alarms and goodness of fit."""
    from ...evaluation import validate

    out = out or analysis / "validation"
    check = validate(
        analysis,
        replicates,
        rivals=rival or (),
        strangers=stranger or (),
        seed=seed,
        out=out,
        cores=cores,
        cluster=cluster,
    )
    print(*check.findings, f"Report: {out / 'report.html'}", sep="\n")
