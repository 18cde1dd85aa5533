"""Does halving the integration step move the scores?

    python -m phasebench.evaluation.studies.step_halving RUN_DIR FINER_RUN_DIR

The second run is the first one's profile with ``refine: 2``. Both follow the same Wiener paths, so what
differs is the error of the integrator. Each shift is measured in the score's own 95% half-width.
"""

import sys
from pathlib import Path

import pandas as pd

from ...common.errors import UsageError
from ..run import load_run
from ..scoring.summary import GROUP


def shifts(run: Path, finer: Path) -> pd.DataFrame:
    """For each scenario: its scores, their median and largest shift, and the median relative shift of errors."""
    first, second = (load_run(folder).summary.set_index(GROUP) for folder in (run, finer))
    first, second = first.align(second, join="inner")
    moved = (second["value"] - first["value"]).abs()
    is_error = first.index.get_level_values("metric").str.endswith(("_rmse", "_error"))
    table = pd.DataFrame(
        {"shift": moved / (first["high"] - first["low"]) * 2, "error": (moved / first["value"]).where(is_error)}
    )
    return table.groupby("scenario", sort=False).agg(
        scores=("shift", "count"),
        median_shift=("shift", "median"),
        largest_shift=("shift", "max"),
        median_error_change=("error", "median"),
    )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        print(shifts(Path(sys.argv[1]), Path(sys.argv[2])).to_string(float_format="{:.3f}".format))
    except UsageError as error:
        sys.exit(f"Error: {error}")
