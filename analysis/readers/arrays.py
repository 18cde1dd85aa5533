"""NumPy and MATLAB files, whose arrays have time along their longer side."""

import math
import warnings
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from ...inference import InputError
from .recording import ReadOptions, Recording
from .variables import variables_recording

MAX_BYTES = 4e9


def read_arrays(path: Path, options: ReadOptions) -> Recording:
    try:
        variables = _load_numpy(path) if path.suffix.lower() in (".npy", ".npz") else _load_matlab(path)
    except InputError:
        raise
    except Exception as error:  # Each library reports a damaged file with whichever exception it meets.
        hint = (
            "it holds Python objects, which are never loaded" if "pickle" in str(error) else f"it is damaged ({error})"
        )
        raise InputError(f"cannot read {path.name}: {hint}") from None
    for fields in (variables, variables.get("EEG")):
        if isinstance(fields, dict) and isinstance(fields.get("data"), str) and "nbchan" in fields:
            fields["data"] = _eeglab_data(path, fields)
    return variables_recording(path.name, variables, options)


def _load_numpy(path: Path) -> dict[str, Any]:
    if path.suffix.lower() == ".npy":
        _refuse_too_large(path, path.stat().st_size)
        array = np.load(path, allow_pickle=False)
        return {name: array[name] for name in array.dtype.names} if array.dtype.names else {"data": array}
    with zipfile.ZipFile(path) as archive:
        _refuse_too_large(path, sum(member.file_size for member in archive.infolist()))
    with np.load(path, allow_pickle=False) as archive:
        return dict(archive)


def _load_matlab(path: Path) -> dict[str, Any]:
    import h5py  # All are slow to import.
    from pymatreader import read_mat
    from scipy.io import whosmat

    if h5py.is_hdf5(path):  # Version 7.3.
        with h5py.File(path, "r") as file, path.open("rb") as raw:
            sets, links = {}, []
            file.visititems(lambda name, item: sets.update({name: item}) if isinstance(item, h5py.Dataset) else None)
            file.visititems_links(lambda _, link: links.append(link))
            if any(s.external or s.is_virtual for s in sets.values()) or h5py.ExternalLink in map(type, links):
                raise InputError(f"{path.name} keeps its data in other files, which are not opened")
            _refuse_too_large(path, sum(8 * item.size for item in sets.values()))
            if not raw.read(6).startswith(b"MATLAB"):  # pymatreader takes only what MATLAB itself wrote.
                return _plain(file)
    else:
        _refuse_too_large(path, 8 * sum(math.prod(shape) for _, shape, _ in whosmat(path)))
    with warnings.catch_warnings(action="ignore"):  # They are of MATLAB's own classes, which hold no signals for us.
        return read_mat(str(path))


def _plain(group: Any) -> dict[str, Any]:
    """The numbers in a group of an HDF5 file."""
    items = {name: item for name, item in group.items() if item.attrs.get("MATLAB_class") not in (b"char", "char")}
    return {
        name: _plain(item) if hasattr(item, "items") else item[()] for name, item in items.items() if name[0] != "#"
    }


def _eeglab_data(path: Path, fields: dict[str, Any]) -> np.ndarray:
    """From the .fdt file beside it, whose name the struct may have from before a renaming."""
    beside = [path.with_suffix(".fdt"), path.with_name(Path(fields["data"]).name or path.name).with_suffix(".fdt")]
    if (file := next(filter(Path.is_file, beside), None)) is None:
        raise InputError(f"{path.name} keeps its data in {beside[1].name}, which is not beside it")
    _refuse_too_large(file, file.stat().st_size)
    shape = [int(fields.get(key, 1)) for key in ("nbchan", "pnts", "trials")]
    if file.stat().st_size != 4 * math.prod(shape):
        raise InputError(
            f"{file.name} has {file.stat().st_size:,} bytes, and {path.name} needs {4 * math.prod(shape):,}"
        )
    return np.fromfile(file, "<f4").reshape(shape, order="F")


def _refuse_too_large(path: Path, size: float) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{path.name} holds {size / 1e9:.1f} GB of arrays and the limit is {MAX_BYTES / 1e9:g} GB")
