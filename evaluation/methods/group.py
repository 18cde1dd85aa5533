"""The analysis of a group. The run is cut into recordings, and each subject has one in each half of it.

``unit`` is subject for `analyze_group`. With window, all the windows of the two halves are compared by a t test.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...common.checks import one_of
from ...inference import infer
from . import arguments_for

OPTIONS = {"subjects": 8, "unit": "subject"}


def check(settings: dict[str, Any], fs: float, size: int) -> None:
    one_of("unit", settings["unit"], _UNITS)


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    options = arguments_for(infer, settings | {"step": None})
    results = _UNITS[settings["unit"]](np.array_split(phases, 2 * settings["subjects"]), fs, options)
    return {name: table.assign(time=0.0) for name, table in results.items()}


def _by_subject(pieces: list[Floats], fs: float, options: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """The link is that of the first condition. The conditions differ if its strength or its function does."""
    from ...analysis import analyze, analyze_group  # Only this kind pays for the import.

    half = len(pieces) // 2
    study = [{"file": piece, "subject": k % half, "condition": "AB"[k // half]} for k, piece in enumerate(pieces)]
    tables = analyze_group(study, fs=fs, input="phases", **arguments_for(analyze, options)).tables
    links, tests = tables["links"].query("condition == 'A'"), tables["tests"]
    differing = set(tests.loc[tests["significant"], "measure"])
    differs = [
        bool({f"strength:{a}->{b}", f"function:{a}->{b}"} & differing)
        for a, b in links[["source", "target"]].to_numpy()
    ]
    return {"coupling": links, "differences": links[["source", "target"]].assign(significant=differs)}


def _by_window(pieces: list[Floats], fs: float, options: dict[str, Any]) -> dict[str, pd.DataFrame]:
    from scipy.stats import ttest_ind  # Slow to import.

    rows = pd.concat(
        [infer(piece, fs, **options).coupling().assign(half=2 * k // len(pieces)) for k, piece in enumerate(pieces)]
    )
    links: list[Any] = list(rows.groupby(["source", "target"]))
    tests: list[Any] = [ttest_ind(*(rows.query(f"half == {k}")["strength"] for k in (0, 1))) for _, rows in links]
    table = pd.DataFrame([link for link, _ in links], columns=pd.Index(["source", "target"]))
    return {"differences": table.assign(significant=[test.pvalue <= 0.05 for test in tests])}


_UNITS = {"subject": _by_subject, "window": _by_window}
