"""The reading of users' recordings."""

from os import PathLike
from pathlib import Path
from typing import Any

from ...inference import InputError
from .arrays import read_arrays
from .edf import read_edf
from .extras import read_acq, read_with_mne
from .memory import NAME, read_memory
from .physionet import read_wfdb
from .recording import ReadOptions, Recording
from .tables.exports import read_export
from .tables.sheets import read_sheet
from .tables.text import read_table
from .tables.trials import read_rows

_READERS = {
    **dict.fromkeys((".npy", ".npz", ".mat", ".set"), read_arrays),
    **dict.fromkeys((".edf", ".bdf"), read_edf),
    **dict.fromkeys((".vhdr", ".fif", ".fif.gz"), read_with_mne),
    ".acq": read_acq,
}
_HEADERS = {".eeg": ".vhdr", ".vmrk": ".vhdr", ".fdt": ".set"}
"""Parts of a recording, each with the file that describes it."""
_NOT_READ = {".xls", ".ods", ".zip", ".gz", ".pdf", ".json", ".adicht", ".xdf"}


def open_recording(recording: Any, options: ReadOptions) -> tuple[str, Recording]:
    """The name and the channels of a file, or of data in memory."""
    if not isinstance(recording, str | PathLike):
        return NAME, read_memory(recording, options)
    return Path(recording).name, read_recording(Path(recording), options)


def read_recording(path: Path, options: ReadOptions) -> Recording:
    suffix = ".fif.gz" if path.name.lower().endswith(".fif.gz") else path.suffix.lower()
    header = path.with_suffix(".hea") if suffix in (".hea", ".dat") else Path(f"{path}.hea")
    if header.is_file() and (suffix in (".hea", ".dat") or not path.exists()):
        return read_wfdb(header, options)
    if not path.is_file():
        raise InputError(f"{path} is a folder; name one file" if path.is_dir() else f"there is no file {path}")
    if suffix in _HEADERS and path.with_suffix(_HEADERS[suffix]).is_file():
        return read_recording(path.with_suffix(_HEADERS[suffix]), options)
    if suffix in _NOT_READ:
        raise InputError(f"cannot read {suffix} files; save {path.name} as CSV, xlsx, EDF or a MATLAB file")
    if suffix in _READERS:
        return _READERS[suffix](path, options)
    if suffix in (".xlsx", ".xlsm"):
        return read_rows(read_sheet(path, options.sheet), options)
    return read_export(path, options) or read_rows(read_table(path, options.encoding), options)
