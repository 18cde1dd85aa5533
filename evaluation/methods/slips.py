"""The slip counter, which calls a window locked if it has no phase slip.

Fewer slips score higher.
"""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ...common.arrays import Floats
from ...inference import phase_slips, sync_indices
from . import arguments_for


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    if "sync" not in tables:
        return {}
    events = phase_slips(phases, fs, **arguments_for(phase_slips, settings))
    # The windows are those of the indices.
    table = sync_indices(
        phases, fs, **arguments_for(sync_indices, settings | {"indices": "coherence", "surrogates": 0})
    )
    keys = ["time", "a", "b", "ratio"]
    joined = table[keys].merge(events, how="left", on=keys[1:], suffixes=("", "_of_slip"))
    joined["slips"] = (joined["time_of_slip"].astype(float) - joined["time"]).abs() < settings["window"] / 2
    counts = joined.groupby(keys, as_index=False)[["slips"]].sum()
    return {"sync": counts.assign(p_sync=1 / (1 + counts["slips"]), locked=counts["slips"] == 0)}
