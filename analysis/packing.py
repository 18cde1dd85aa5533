"""The options of an analysis as JSON, in which a job gets them."""

import os
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ..common.messages import Option


def packed(value: Any) -> Any:
    """As JSON that keeps what JSON alone would lose: tuples, arrays, paths, and keys that are no text."""
    if isinstance(value, Mapping):
        return {"dict": [[packed(key), packed(item)] for key, item in value.items()]}
    if isinstance(value, PathLike):
        return {"path": os.fspath(value)}
    if isinstance(value, Option):
        return {"option": packed([value.name, value.value, value.words])}
    if value is None or isinstance(value, str | int | float):
        return value
    if hasattr(value, "__array__"):
        items = np.asarray(value).tolist()
        return {"array": packed(items)} if np.ndim(value) and np.asarray(value).dtype.kind in "fiu" else packed(items)
    if isinstance(value, tuple):
        return {"tuple": [*map(packed, value)]}
    # The text of anything else is refused by `analyze`, with the name of its option.
    return [*map(packed, value)] if isinstance(value, Sequence | set | frozenset) else repr(value)


def unpacked(value: Any) -> Any:
    if isinstance(value, list):
        return [*map(unpacked, value)]
    if not isinstance(value, dict):
        return value
    ((kind, content),) = value.items()
    makers = {"dict": dict, "path": Path, "array": np.array, "tuple": tuple, "option": lambda fields: Option(*fields)}
    return makers[kind](unpacked(content))
