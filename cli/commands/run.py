"""``phasebench run``."""

import sys
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from ...evaluation import Run

Cores = Annotated[int | None, typer.Option(min=1, metavar="N", help="Default: all.")]
Cluster = Annotated[
    str | None, typer.Option(metavar="slurm|PROFILE", help="Submit the jobs with this Snakemake profile.")
]
Figures = Annotated[list[str] | None, typer.Option(metavar="pdf|svg", help="Also write each figure so; may repeat.")]
FigureWidth = Annotated[
    str | None, typer.Option(metavar="column|page", help="Draw the figures for a journal, with panel letters.")
]


def command(
    extra: Annotated[
        list[str] | None, typer.Argument(metavar="[-- SNAKEMAKE ARGS]", help="Passed on to Snakemake.")
    ] = None,
    profile: Annotated[
        str, typer.Option(metavar="NAME|FILE.yaml", help="Such as quick, or the suite v1; see 'phasebench list'.")
    ] = "quick",
    scenario: Annotated[list[str] | None, typer.Option(metavar="NAME|FILE", help="Only this; may repeat.")] = None,
    method: Annotated[list[str] | None, typer.Option(metavar="NAME|FILE.py", help="Only this; may repeat.")] = None,
    cores: Cores = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: results/PROFILE.")] = None,
    figures: Figures = None,
    figure_width: FigureWidth = None,
    cluster: Cluster = None,
) -> None:
    """Run the benchmark and write its report. Run it again to resume, or to redo what a change affects."""
    from ...evaluation import run_benchmark
    from ...evaluation.workflow.folder import default_folder

    out = out or default_folder(profile)
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # The failures are printed below.
        run = run_benchmark(
            profile,
            out,
            scenarios=scenario or (),
            methods=method or (),
            cores=cores,
            figures=figures or (),
            figure_width=figure_width,
            cluster=cluster,
            snakemake=extra or (),
        )
    if run is not None:
        conclude(run, out)


def conclude(run: "Run", out: Path) -> None:
    from ...evaluation.run import failed_throughout

    broken = [f"Error: every run of {method} failed." for method in failed_throughout(run)]
    for line in (*run.failures, *broken):
        print(line, file=sys.stderr)
    print(*run.manifest.get("standings", ()), f"Report: {out / 'report.html'}", sep="\n")
    is_unread = any(recording["error"] for recording in run.manifest["recordings"].values())
    raise typer.Exit(1 if broken or is_unread else 0)
