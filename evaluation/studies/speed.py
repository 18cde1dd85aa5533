"""How fast the work is: warm, in one run, and on one thread unless a row says otherwise."""

import warnings
from collections.abc import Callable
from itertools import chain

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from ...inference import InferenceWarning
from . import speed_rows
from .timing import best_time


def report(scaling: bool, show: Callable[[str], None]) -> pd.DataFrame:
    """The table, each row of which is also shown in Markdown as soon as it is measured."""
    with threadpool_limits(1), warnings.catch_warnings(action="ignore", category=InferenceWarning):
        return _scaling(show) if scaling else _ratios(show)


def _scaling(show: Callable[[str], None]) -> pd.DataFrame:
    show("| Rule | Oscillators | Record (s) | Order | Seconds | Over its first row | Peak MB |\n" + "|---" * 7 + "|")
    rows, first = [], {}
    for case, work in speed_rows.scaling_rows():
        seconds, peak, _ = best_time(work)
        rows.append((*case, seconds, seconds / first.setdefault(case[0], seconds), peak))
        show("| {} | {} | {} | {} | {:.3g} | {:.3g} | {:.0f} |".format(*rows[-1]))
    return pd.DataFrame(rows, columns=["rule", "oscillators", "record_seconds", "order", "seconds", "ratio", "peak_mb"])


def _ratios(show: Callable[[str], None]) -> pd.DataFrame:
    show("| Work | Seconds | Peak MB | Beside | Seconds | Theirs over ours | Target |\n" + "|---" * 7 + "|")
    rows = []
    for row in chain.from_iterable(make() for make in speed_rows.ROWS):
        with threadpool_limits(row.threads):
            (theirs, _, expected), (ours, peak, result) = best_time(row.theirs), best_time(row.ours, row.least_runs)
        agreed = bool(row.agree(result, expected))
        rows.append((row.work, ours, peak, row.beside, theirs, theirs / ours if agreed else np.nan, row.target, agreed))
        ratio = f"{theirs / ours:.3g}" if agreed else "the answers differ"
        show(f"| {row.work} | {ours:.3g} | {peak:.0f} | {row.beside} | {theirs:.3g} | {ratio} | {row.target} |")
    columns = ["work", "seconds", "peak_mb", "beside", "their_seconds", "ratio", "target", "agreed"]
    return pd.DataFrame(rows, columns=columns)
