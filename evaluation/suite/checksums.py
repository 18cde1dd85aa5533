"""Checksums of the suite's records and of their truth, which allow for another machine's rounding."""

import csv
from functools import cache

import numpy as np

from ...common.arrays import Floats
from ...common.errors import UsageError
from ...common.loading import CONFIG
from ...simulators.scenarios import SUITE
from ..quantities.series import Quantities

FILE = CONFIG / SUITE / "checksums.csv"
TOLERANCE = 1e-5
"""Of the larger of 1 and the sum. Rounding moves none by over a thousandth of that, and another noise by about 1."""


def checksums(data: Floats, truth: Quantities) -> list[float]:
    """The size of the steps from sample to sample, a sum of them in their order, and such a sum of the truth."""
    steps = np.diff(data, axis=0, prepend=0)
    size = float(np.sqrt(np.nanmean(steps[1:] ** 2)))
    scored = [truth[name].data.ravel() for name in ("frequency", "strength", "present", "locked") if name in truth]
    return [float(np.log(size)), _scrambled(steps) / size, _scrambled(np.concatenate(scored))]


def _scrambled(values: Floats) -> float:
    """A sum whose signs follow no rhythm. They come from whole numbers alone, and so are the same everywhere."""
    places = np.arange(1, values.size + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    signs = np.where((places ^ (places >> np.uint64(32))) * np.uint64(0xD6E8FEB86659FD93) >> np.uint64(63), 1, -1)
    return float(np.nansum(signs * values.ravel()) / np.sqrt(values.size))


@cache
def shipped() -> dict[str, list[float]]:
    with FILE.open(newline="") as file:
        return {name: [float(x) for x in sums] for name, *sums in list(csv.reader(file))[1:]}


def check_record(name: str, data: Floats, truth: Quantities) -> None:
    """A replicate beyond those of the suite has no checksum."""
    if name in shipped() and not np.allclose(checksums(data, truth), shipped()[name], TOLERANCE, TOLERANCE):
        raise UsageError(
            f"the record {name} of the suite {SUITE} comes out otherwise on this machine (NumPy {np.__version__}), so "
            "its scores could not be compared with anyone else's. Install the versions that "
            f"config/{SUITE}/reference/manifest.json names, or give the profile another seed"
        )
