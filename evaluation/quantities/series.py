"""Estimates and truth in one form: arrays over replicates, the common time grid and named keys."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...common.arrays import Floats
from ...common.storage import open_arrays, write_arrays


@dataclass(frozen=True)
class Series:
    """``data`` has shape (replicates, times, keys, parts). The parts are the value, then any 95% limits.

    Keys read ``1`` (an oscillator), ``1->2`` (a link), ``1,2`` (a pair), ``1,2@1:4`` (a ratio) or
    ``2:sin(p1-p2)`` (a coefficient).
    A truth that all replicates share has one replicate.
    """

    keys: tuple[str, ...]
    data: Floats

    @property
    def value(self) -> Floats:
        return self.data[..., 0]

    @property
    def low(self) -> Floats:
        return self.data[..., 1] if self.data.shape[-1] > 1 else np.full_like(self.value, np.nan)

    @property
    def high(self) -> Floats:
        return self.data[..., 2] if self.data.shape[-1] > 1 else np.full_like(self.value, np.nan)

    def select(self, keys: Sequence[str], fill: float = np.nan) -> "Series":
        """These keys in this order, with ``fill`` for those that are absent."""
        if tuple(keys) == self.keys:
            return self
        place = {key: i for i, key in enumerate(self.keys)}
        padded = np.pad(self.data, [(0, 0), (0, 0), (0, 1), (0, 0)], constant_values=fill)
        return Series(tuple(keys), padded[:, :, [place.get(key, -1) for key in keys]])


Quantities = dict[str, Series]


def stack(replicates: Sequence[Quantities], fill: float, sizes: Sequence[int] = ()) -> Quantities:
    """Join replicates, or batches of ``sizes`` replicates.

    Those that lack a quantity get NaN, and those that lack a key get ``fill``.
    """
    sizes = sizes or [1] * len(replicates)
    stacked = {}
    for name in dict.fromkeys(name for replicate in replicates for name in replicate):
        present = [replicate[name] for replicate in replicates if name in replicate]
        keys = tuple(dict.fromkeys(key for series in present for key in series.keys))
        shape = present[0].select(keys).data.shape[1:]
        rows = [
            np.broadcast_to(replicate[name].select(keys, fill).data if name in replicate else np.nan, (size, *shape))
            for replicate, size in zip(replicates, sizes, strict=True)
        ]
        stacked[name] = Series(keys, np.concatenate(rows))
    return stacked


def write_quantities(
    path: Path, by_variant: Sequence[Quantities], notes: Sequence[str] = (), causes: Mapping[str, Any] | None = None
) -> None:
    """``notes`` are a method's failures or the checks of a truth, and ``causes`` what a user's code read."""

    def arrays() -> Iterator[tuple[str, np.ndarray]]:
        yield "notes", np.array(notes, dtype=str)
        yield "causes", np.array(json.dumps(causes or {}).encode())
        for index, quantities in enumerate(by_variant):
            for name, series in quantities.items():
                yield f"{index}/{name}/keys", np.array(series.keys, dtype=str)
                yield f"{index}/{name}/data", series.data

    write_arrays(path, arrays(), compress=True)


def read_quantities(path: Path, variant: int, only: Collection[str] | None = None) -> Quantities:
    with open_arrays(path) as archive:
        places = (name.split("/", 1) for name in archive if name.endswith("/keys"))
        names = [rest.removesuffix("/keys") for index, rest in places if index == str(variant)]
        return {
            name: Series(tuple(archive[f"{variant}/{name}/keys"].tolist()), archive[f"{variant}/{name}/data"])
            for name in names
            if only is None or name in only
        }


def read_notes(path: Path) -> list[str]:
    with open_arrays(path) as archive:
        return archive["notes"].tolist()


def read_causes(path: Path) -> dict[str, Any]:
    with open_arrays(path) as archive:
        return json.loads(archive["causes"].item())
