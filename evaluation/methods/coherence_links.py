"""Links wherever the mean phase coherence is significant by Schelter's test.

It is a baseline for networks. It has no direction, so a pair links both ways. Schelter's test, which also ranks the
links, allows for the high coherence of close frequencies.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ...common.arrays import Floats
from ...inference import sync_indices
from ...inference.conclude.link_test import q_values


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    if "coupling" not in tables:
        return {}
    table = sync_indices(phases, fs, settings["window"], settings.get("step"), indices=["schelter"], surrogates=0)
    q = q_values(table["p_value"].to_numpy().reshape(table["time"].nunique(), -1), 0)
    table = table.assign(significant=np.ravel(q <= settings.get("fdr", 0.01)))
    both = [table.rename(columns={"a": a, "b": b}) for a, b in (("source", "target"), ("target", "source"))]
    return {"coupling": pd.concat(both)[["time", "source", "target", "p_value", "significant"]]}
