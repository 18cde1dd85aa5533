"""The reading of users' recordings."""

import math
from pathlib import Path

from ...evaluation.errors import UsageError
from .physionet import read_wfdb
from .recording import Recording
from .table import table_recording
from .text import read_table

_NOT_READ = {".xlsx", ".xls", ".ods", ".mat", ".npy", ".npz", ".edf", ".bdf", ".zip", ".gz", ".pdf", ".json"}


def read_recording(path: Path, fs: float | None, encoding: str | None) -> Recording:
    """Read a file. ``fs`` is the user's word on the rate, which the file must not contradict."""
    if fs is not None and not (math.isfinite(fs) and fs > 0):
        raise UsageError(f"--fs must be a rate above 0 Hz, not {fs:g}")
    suffix = path.suffix.lower()
    header = path.with_suffix(".hea") if suffix in (".hea", ".dat") else Path(f"{path}.hea")
    if header.is_file() and (suffix in (".hea", ".dat") or not path.exists()):
        return read_wfdb(header, fs)
    if not path.is_file():
        raise UsageError(f"{path} is a folder; name one file" if path.is_dir() else f"there is no file {path}")
    if suffix in _NOT_READ:
        raise UsageError(f"cannot read {suffix} files; export {path.name} as CSV, or give a WFDB record")
    return table_recording(read_table(path, encoding), fs)
