"""``phasebench speed``."""

from typing import Annotated

import typer


def command(
    scaling: Annotated[
        bool, typer.Option("--scaling", help="Time and memory against length, order and size instead.")
    ] = False,
) -> None:
    """Time the work beside other ways of doing it. It takes a few minutes, and wants an idle machine."""
    from ...evaluation.studies.speed import report

    raise typer.Exit(0 if report(scaling) else 1)
