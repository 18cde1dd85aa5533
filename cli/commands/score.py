"""``phasebench score``."""

import sys
import warnings
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .run import Cores, Figures, FigureWidth, conclude


def command(
    answers: Annotated[Path, Argument(metavar="ANSWERS_DIR", help="It holds a folder of tables for each record.")],
    name: Annotated[str | None, Option("--name", metavar="NAME", help="Of the method. Default: the folder's.")] = None,
    profile: Annotated[str, Option(metavar="NAME|FILE.yaml", help="The one that was exported.")] = "v1",
    scenario: Annotated[list[str] | None, Option(metavar="NAME|FILE", help="Only this job; may repeat.")] = None,
    cores: Cores = None,
    out: Annotated[Path | None, Option(metavar="DIR", help="Default: results/NAME.")] = None,
    figures: Figures = None,
    figure_width: FigureWidth = None,
) -> None:
    """Score the answers to exported records, and write the report of a run, with the reference scores beside them."""
    from ...evaluation import score_answers

    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as remarks:
        run = score_answers(
            answers,
            out,
            profile,
            name=name,
            scenarios=scenario or (),
            cores=cores,
            figures=figures or (),
            figure_width=figure_width,
        )
    for text in (str(remark.message) for remark in remarks if remark.category is UserWarning):
        if text != "\n".join(run.failures):  # Those are printed below.
            print(text, file=sys.stderr)
    conclude(run, out or Path("results", *run.manifest["profile"]["methods"]))
