"""A synchronization index as a rival: its value is the score, and its significance the verdict."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from ...common.arrays import Floats
from ...inference import sync_indices
from . import arguments_for


def run(phases: Floats, fs: float, settings: dict[str, Any], tables: Iterable[str]) -> dict[str, pd.DataFrame]:
    if "sync" not in tables:
        return {}
    table = sync_indices(
        phases, fs, indices=[settings.get("index", "coherence")], **arguments_for(sync_indices, settings)
    )
    return {"sync": table.rename(columns={"value": "p_sync", "significant": "locked"})}
