"""``phasebench run``."""

import os
from pathlib import Path
from typing import Annotated

import typer


def command(
    extra: Annotated[
        list[str] | None, typer.Argument(metavar="[-- SNAKEMAKE ARGS]", help="Passed on to Snakemake.")
    ] = None,
    profile: Annotated[str, typer.Option(metavar="quick|paper|peers|FILE.yaml")] = "quick",
    scenario: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this; may repeat.")] = None,
    method: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this; may repeat.")] = None,
    cores: Annotated[int | None, typer.Option(min=1, metavar="N", help="Default: all.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: results/PROFILE.")] = None,
    figures: Annotated[
        list[str] | None, typer.Option(metavar="pdf|svg", help="Also write each figure so; may repeat.")
    ] = None,
    cluster: Annotated[
        str | None, typer.Option(metavar="slurm|DIR", help="Submit the jobs with this Snakemake profile.")
    ] = None,
) -> None:
    """Run the benchmark and write its report. Run it again to resume, or to redo what a change affects."""
    from ...evaluation.configuration.profile import load_profile
    from ...evaluation.workflow.folder import default_folder
    from ...evaluation.workflow.plan import Plan
    from ..launch import launch

    chosen = load_profile(profile, scenario or (), method or ())
    if set(figures or ()) - {"pdf", "svg"}:
        raise typer.BadParameter("give pdf or svg", param_hint="--figures")
    plan = Plan(chosen.model_copy(update={"figures": tuple(figures)}) if figures else chosen)
    plan.check()
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    raise typer.Exit(launch(plan, out or default_folder(profile), cores or available or 1, cluster, extra or []))
