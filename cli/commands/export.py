"""``phasebench export``."""

from pathlib import Path
from typing import Annotated

from typer import Option


def command(
    out: Annotated[Path, Option(metavar="DIR", help="Folder for the records.")] = Path("tasks"),
    profile: Annotated[str, Option(metavar="NAME|FILE.yaml", help="Default: the frozen suite.")] = "v1",
    scenario: Annotated[list[str] | None, Option(metavar="NAME|FILE", help="Only this job; may repeat.")] = None,
    format: Annotated[str, Option(metavar="csv|npz|mat", help="CSV, NumPy or MATLAB files.")] = "csv",
    training: Annotated[
        int, Option(min=0, metavar="N", help="Add N records of each variant with their truth, from other seeds.")
    ] = 0,
) -> None:
    """Write the benchmark's records with no truth, for a method that runs elsewhere."""
    from ...evaluation import export_tasks

    records = export_tasks(out, profile, format=format, training=training, scenarios=scenario or ())
    print(f"{len(records)} records of {', '.join(records['job'].unique())} are in {out}.")
    print(f"{out / 'README.md'} says what to hand back.")
