"""WFDB records, each channel at its own rate."""

from pathlib import Path
from typing import Any

import numpy as np

from ...inference import InputError
from .clock import check_rate
from .recording import Channel, Recording, check_length, distinct_names


def read_wfdb(header: Path, fs: float | None) -> Recording:
    import wfdb  # Slow to import.

    name = str(header.absolute().with_suffix(""))
    try:
        stated: Any = wfdb.rdheader(name)
        check_length(header.name, (stated.sig_len or 0) * max(getattr(stated, "samps_per_frame", None) or [1]))
        record: Any = wfdb.rdrecord(name, smooth_frames=False)
    except InputError:
        raise
    except FileNotFoundError as error:
        missing = Path(error.filename).name if error.filename else error
        raise InputError(f"{header.name} names a file that is not beside it: {missing}") from None
    except Exception as error:  # wfdb reports a damaged record with whichever exception it meets.
        raise InputError(
            f"cannot read the WFDB record {header.name}; its header is damaged or its data are cut short ({error})"
        ) from None
    if not record.n_sig:
        raise InputError(f"the WFDB record {header.name} has no signals")
    check_rate(float(record.fs), fs, f"the header {header.name}")
    parts = zip(record.e_p_signal, record.samps_per_frame, record.units, strict=True)
    found = [Channel(np.asarray(values, dtype=float), float(record.fs) * n, unit or "") for values, n, unit in parts]
    channels = dict(zip(distinct_names(record.sig_name), found, strict=True))
    return Recording(list(channels), channels.__getitem__, [])
