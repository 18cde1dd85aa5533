"""``phasebench compare``."""

from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Exit, Option


def command(
    baseline: Annotated[Path, Argument(metavar="BASELINE_DIR", help="A run, its scores and manifest, or v1.")],
    run: Annotated[Path, Argument(metavar="RUN_DIR")],
    scenario: Annotated[list[str] | None, Option(metavar="NAME", help="Only this; may repeat.")] = None,
    method: Annotated[list[str] | None, Option(metavar="NAME", help="Only this; may repeat.")] = None,
    tolerance: Annotated[
        list[str] | None, Option(metavar="METRIC=X", help="The loss that does not matter, in its unit.")
    ] = None,
    alpha: Annotated[float, Option(min=0, max=1, metavar="P", help="The chance of any false alarm.")] = 0.05,
    markdown: Annotated[Path | None, Option(metavar="FILE")] = None,
    junit: Annotated[Path | None, Option(metavar="FILE")] = None,
) -> None:
    """Tell whether a run is less accurate than a baseline. Exits with 1 if it is, and 2 if they are not comparable."""
    from ...common.storage import write_text
    from ...evaluation import compare_runs

    try:
        tolerances = {name: float(value) for name, value in (text.split("=") for text in tolerance or ())}
        if not all(value >= 0 for value in tolerances.values()):
            raise ValueError
    except ValueError:
        raise BadParameter("it reads METRIC=X, such as strength_rmse=0.01", param_hint="--tolerance") from None
    comparison = compare_runs(
        baseline, run, scenarios=scenario or (), methods=method or (), tolerance=tolerances, alpha=alpha
    )
    for path, text in ((markdown, comparison.to_markdown), (junit, comparison.to_junit)):
        if path:
            write_text(path, text())
    print(comparison)
    raise Exit(comparison.exit_code)
