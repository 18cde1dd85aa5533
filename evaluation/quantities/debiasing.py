"""A method's strengths without the upward bias of a norm of noisy coefficients."""

from collections.abc import Mapping

import numpy as np
import pandas as pd


def debiased(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Each strength is √(strength² − noise_floor²), or 0, and each direction follows from those."""
    links = tables.get("coupling")
    if links is None or "noise_floor" not in links:
        return dict(tables)
    links = links.assign(strength=np.sqrt((links["strength"] ** 2 - links["noise_floor"].fillna(0) ** 2).clip(lower=0)))
    if "direction" not in tables:
        return {**tables, "coupling": links}
    pairs, strengths = tables["direction"], links.set_index(["time", "source", "target"])["strength"]
    forward, backward = (
        strengths.reindex(pd.MultiIndex.from_frame(pairs[["time", *ends]])).to_numpy() for ends in ("ab", "ba")
    )
    return {**tables, "coupling": links, "direction": pairs.assign(index=direction_index(forward, backward))}


def direction_index(forward: np.ndarray, backward: np.ndarray) -> np.ndarray:
    """With no coupling either way it is 0."""
    return (forward - backward) / np.maximum(forward + backward, 1e-300)
