"""NumPy and MATLAB files: named arrays, with time along the longer axis of each."""

import math
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ...inference import InputError
from .clock import TIME_NAME, check_rate, clock_from, time_scale
from .recording import MAX_CHANNELS, Channel, Options, Recording

MAX_BYTES = 4e9
_RATE = re.compile(r"(?:(.+)[_.])?(?:fs|srate|sr|sampling_?(?:rate|freq(?:uency)?))(?:_(.+))?", re.IGNORECASE)


def read_arrays(path: Path, options: Options) -> Recording:
    """A number named ``fs`` gives the rate, and ``fs_ecg`` that of the array ``ecg``. So does an array ``time``."""
    try:
        found = {name: np.squeeze(array) for name, array in _load(path)}
    except InputError:
        raise
    except Exception as error:  # Each library reports a damaged file with whichever exception it meets.
        hint = (
            "it holds Python objects, which are never loaded" if "pickle" in str(error) else f"it is damaged ({error})"
        )
        raise InputError(f"cannot read {path.name}: {hint}") from None
    found = {name: array for name, array in found.items() if array.dtype.kind in "fiu"}
    rates = {
        (match[1] or match[2] or "").casefold(): float(array)
        for name, array in found.items()
        if array.ndim == 0 and (match := _RATE.fullmatch(name))
    }
    series = {
        name: a if a.ndim == 1 or a.shape[0] <= a.shape[1] else a.T
        for name, a in found.items()
        if a.ndim in (1, 2) and max(a.shape) > 16
    }
    return series_recording(path.name, series, rates, options)


def series_recording(
    source: str, series: dict[str, np.ndarray], rates: dict[str, float], options: Options
) -> Recording:
    """From vectors, and matrices with a row for each channel. ``rates`` go by name in lower case, or "" for all."""
    clock = next(
        (name for name, a in series.items() if a.ndim == 1 and TIME_NAME.fullmatch(name.rpartition(".")[2])), None
    )
    times = series.pop(clock).astype(float) if clock else None
    if not series:
        raise InputError(f"{source} holds no vectors or matrices of real numbers")
    if (count := sum(len(np.atleast_2d(array)) for array in series.values())) > MAX_CHANNELS:
        raise InputError(f"{source} has {count:,} channels and the limit is {MAX_CHANNELS:,}")
    places = {
        name if array.ndim == 1 else f"{name}#{i + 1}" if len(series) > 1 else str(i + 1): (name, row)
        for name, array in series.items()
        for i, row in enumerate(np.atleast_2d(array))
    }

    def channel(label: str) -> Channel:
        name, values = places[label]
        stated = next(
            (rates[key] for key in (name.casefold(), name.rpartition(".")[0].casefold(), "") if key in rates), None
        )
        if stated is not None and options.times != "ignore":
            check_rate(stated, options.fs if len(rates) == 1 else None, source)
        fs, uneven = options.fs or stated if options.times == "ignore" else stated or options.fs, None
        if clock and times is not None and len(times) == len(values) and options.times != "ignore":
            scale = time_scale(clock.rpartition(".")[2], "")
            fs, uneven = clock_from(times, scale, fs, options.times, lambda row: f"{source}, {clock}({row + 1})")
        if fs is None or not (math.isfinite(fs) and fs > 0):
            raise InputError(f"{source} does not give the sampling rate of {name!r}; give --fs HZ")
        return Channel(np.array(values, dtype=float), fs, "", uneven)

    return Recording(list(places), channel, [])


def _load(path: Path) -> Iterator[tuple[str, np.ndarray]]:
    if path.suffix.lower() == ".npy":
        _refuse_too_large(path, path.stat().st_size)
        array = np.load(path, allow_pickle=False)
        yield from ((name, array[name]) for name in array.dtype.names) if array.dtype.names else [("data", array)]
    elif path.suffix.lower() == ".npz":
        with zipfile.ZipFile(path) as archive:
            _refuse_too_large(path, sum(member.file_size for member in archive.infolist()))
        with np.load(path, allow_pickle=False) as archive:
            yield from archive.items()
    else:
        yield from _load_matlab(path)


def _load_matlab(path: Path) -> Iterator[tuple[str, np.ndarray]]:
    import h5py  # Both are slow to import.
    from scipy.io import loadmat, whosmat

    if not h5py.is_hdf5(path):
        _refuse_too_large(path, 8 * sum(math.prod(shape) for _, shape, _ in whosmat(path)))
        yield from _fields(loadmat(path, simplify_cells=True), "")
        return
    with h5py.File(path, "r") as file:  # Version 7.3.
        sets: dict[str, Any] = {}
        file.visititems(lambda name, item: sets.update({name: item}) if isinstance(item, h5py.Dataset) else None)
        # Text is stored as whole numbers, and the parts of cell arrays under #refs#.
        sets = {
            n: s
            for n, s in sets.items()
            if not n.startswith("#") and s.attrs.get("MATLAB_class") not in (b"char", "char")
        }
        if any(item.external or item.is_virtual for item in sets.values()):
            raise InputError(f"{path.name} keeps its data in other files, which are not opened")
        _refuse_too_large(path, sum(8 * item.size for item in sets.values()))
        yield from ((name.replace("/", "."), item[()]) for name, item in sets.items())


def _fields(struct: dict[str, Any], prefix: str) -> Iterator[tuple[str, np.ndarray]]:
    for name, value in struct.items():
        if isinstance(value, dict):
            yield from _fields(value, f"{prefix}{name}.")
        elif isinstance(value, np.ndarray | int | float) and not name.startswith("__"):
            yield prefix + name, np.asarray(value)


def _refuse_too_large(path: Path, size: float) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{path.name} holds {size / 1e9:.1f} GB of arrays and the limit is {MAX_BYTES / 1e9:g} GB")
