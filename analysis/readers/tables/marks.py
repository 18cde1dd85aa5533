"""The times of marked events."""

from pathlib import Path

import numpy as np

from ....inference import InputError
from ....inference.arrays import Floats
from .text import read_table

_BEATS = set("NLRBAaJSVrFejnE/fQ?")


def read_marks(path: Path) -> Floats:
    """Seconds, from the first column of a text table or from the beats of a WFDB annotation file."""
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    if path.suffix.lower() in (".csv", ".txt", ".tsv") or not path.with_suffix(".hea").is_file():
        table = read_table(path, None)
        times = table.numbers(0)
        return times[np.isfinite(times)]
    import wfdb  # Slow to import.

    try:
        marks = wfdb.rdann(str(path.absolute().with_suffix("")), path.suffix[1:])
        return np.array(
            [sample / marks.fs for sample, kind in zip(marks.sample, marks.symbol or (), strict=True) if kind in _BEATS]
        )
    except Exception as error:  # wfdb reports a damaged file with whichever exception it meets.
        raise InputError(f"cannot read {path.name} as WFDB annotations ({error})") from None
