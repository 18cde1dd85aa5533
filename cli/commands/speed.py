"""``phasebench speed``."""

import sys
from typing import Annotated

import typer


def command(
    scaling: Annotated[
        bool, typer.Option("--scaling", help="Time and memory against length, order and size instead.")
    ] = False,
) -> None:
    """Time the work beside other ways of doing it. It takes about ten minutes and 4 GB, and wants an idle machine."""
    from ...evaluation import measure_speed

    getattr(sys.stdout, "reconfigure", dict)(line_buffering=True)
    table = measure_speed(scaling)
    raise typer.Exit(0 if scaling or table["agreed"].all() else 1)
