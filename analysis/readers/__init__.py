"""The reading of users' recordings."""

from pathlib import Path

from ...inference import InputError
from .arrays import read_arrays
from .edf import read_edf
from .physionet import read_wfdb
from .recording import Options, Recording
from .tables.sheets import read_sheet
from .tables.table import table_recording
from .tables.text import read_table

_NOT_READ = {".xls", ".ods", ".bdf", ".zip", ".gz", ".pdf", ".json"}


def read_recording(path: Path, options: Options) -> Recording:
    suffix = path.suffix.lower()
    header = path.with_suffix(".hea") if suffix in (".hea", ".dat") else Path(f"{path}.hea")
    if header.is_file() and (suffix in (".hea", ".dat") or not path.exists()):
        return read_wfdb(header, options.fs)
    if not path.is_file():
        raise InputError(f"{path} is a folder; name one file" if path.is_dir() else f"there is no file {path}")
    if suffix in _NOT_READ:
        raise InputError(f"cannot read {suffix} files; save {path.name} as CSV, xlsx, EDF or a MATLAB file")
    if suffix in (".npy", ".npz", ".mat"):
        return read_arrays(path, options)
    if suffix == ".edf":
        return read_edf(path, options)
    table = read_sheet(path, options.sheet) if suffix in (".xlsx", ".xlsm") else read_table(path, options.encoding)
    return table_recording(table, options)
