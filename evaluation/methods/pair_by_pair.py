"""Bayesian inference on each pair alone, as a baseline for networks.

It cannot see a joint coupling, and takes a chain or a common driver for a direct link once phases correlate.
"""

import itertools
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ...common.arrays import Floats
from ...inference import infer
from ...inference.conclude.link_test import discoveries


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    if "coupling" not in tables:
        return {}
    size, columns = phases.shape[1], phases.T.copy()
    options = {name: settings[name] for name in ("window", "step", "order", "propagation", "pw") if name in settings}
    pair_tables = []
    for pair in itertools.combinations(range(size), 2):
        fit = infer(columns[list(pair)].T, fs, basis=settings.get("pair_basis", "pairwise"), **options)
        table, names = fit.coupling(), {"1": str(pair[0] + 1), "2": str(pair[1] + 1)}
        pair_tables.append(table.assign(source=table["source"].map(names), target=table["target"].map(names)))
    table = pd.concat(pair_tables).sort_values("time", kind="stable")
    p_values = table["p_value"].to_numpy().reshape(-1, size * (size - 1))
    return {
        "coupling": table.assign(significant=discoveries(p_values, size, 0.05, settings.get("fdr", 0.01))[1].ravel())
    }
