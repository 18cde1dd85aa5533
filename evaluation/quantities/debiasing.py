"""A method's strengths without the upward bias of a norm of noisy coefficients."""

from collections.abc import Hashable, Iterator, Mapping

import numpy as np
import pandas as pd


def debiased(tables: Mapping[str, pd.DataFrame]) -> dict[str, pd.DataFrame]:
    """Each strength is √(strength² − noise_floor²), or 0, and each direction follows from those."""
    links = tables.get("coupling")
    if links is None or "noise_floor" not in links:
        return dict(tables)
    plain, floor = (links[name].to_numpy(dtype=float) for name in ("strength", "noise_floor"))
    strengths = np.sqrt(np.maximum(plain**2 - np.nan_to_num(floor) ** 2, 0))
    changed = {"coupling": links.assign(strength=strengths)}
    if (pairs := tables.get("direction")) is not None:
        known = dict(zip(_rows(links, "source", "target"), strengths.tolist(), strict=True))
        forward, backward = (np.array([known.get(row, np.nan) for row in _rows(pairs, *ends)]) for ends in ("ab", "ba"))
        changed["direction"] = pairs.assign(index=direction_index(forward, backward))
    return {**tables, **changed}


def _rows(table: pd.DataFrame, *ends: str) -> Iterator[tuple[Hashable, ...]]:
    return zip(*(table[name].tolist() for name in ("time", *ends)), strict=True)


def direction_index(forward: np.ndarray, backward: np.ndarray) -> np.ndarray:
    """With no coupling either way it is 0."""
    return (forward - backward) / np.maximum(forward + backward, 1e-300)
