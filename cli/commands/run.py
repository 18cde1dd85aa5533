"""``phasebench run``."""

import os
from pathlib import Path
from typing import Annotated

import typer


def command(
    extra: Annotated[
        list[str] | None, typer.Argument(metavar="[-- SNAKEMAKE ARGS]", help="Passed on to Snakemake.")
    ] = None,
    profile: Annotated[str, typer.Option(metavar="quick|paper|FILE.yaml")] = "quick",
    scenario: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this; may repeat.")] = None,
    method: Annotated[list[str] | None, typer.Option(metavar="NAME", help="Only this; may repeat.")] = None,
    cores: Annotated[int | None, typer.Option(min=1, metavar="N", help="Default: all.")] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: results/PROFILE.")] = None,
) -> None:
    """Run the benchmark and write its report. Run it again to resume, or to redo what a change affects."""
    from ...evaluation.configuration.profile import load_profile
    from ...evaluation.workflow.folder import default_folder
    from ...evaluation.workflow.plan import Plan
    from ..launch import launch

    plan = Plan(load_profile(profile, scenario or (), method or ()))
    plan.check()
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    raise typer.Exit(launch(plan, out or default_folder(profile), cores or available or 1, extra or []))
