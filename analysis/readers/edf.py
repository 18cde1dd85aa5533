"""EDF, EDF+ and BDF recordings, each channel at its own rate."""

import warnings
from pathlib import Path
from typing import Any

from ...common.arrays import Floats
from ...inference import InputError
from .recording import ReadOptions, Recording, check_length
from .series import StoredChannel, series_recording


def read_edf(path: Path, options: ReadOptions) -> Recording:
    import edfio  # Slow to import.

    with path.open("rb") as raw:  # The first bytes tell the two apart, whatever the file is called.
        kind, read = ("BDF", edfio.read_bdf) if raw.read(8) == b"\xffBIOSEMI" else ("EDF", edfio.read_edf)

    def series(signal: Any) -> StoredChannel:
        def values() -> Floats:
            check_length(signal.label, round(signal.sampling_frequency * file.duration))
            return signal.data

        unit, spare = signal.physical_dimension.strip("\0 "), signal.label.strip("\0 ") == "Status"
        return StoredChannel(signal.label, values, signal.sampling_frequency, unit=unit, spare=spare)

    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            file = read(path, header_encoding=options.encoding or "latin-1")
            channels = [series(signal) for signal in file.signals if not signal.label.startswith(f"{kind} Annotations")]
            broken = file.reserved.startswith(f"{kind}+D") and not file.is_continuous
    except Exception as error:  # edfio reports a damaged file with whichever exception it meets.
        raise InputError(f"cannot read {path.name} as {kind}; its header is damaged ({error})") from None
    if broken:
        raise InputError(f"{path.name} is {kind}+D with breaks between its records; export one unbroken stretch")
    notes = [f"{path.name}: {warning.message}" for warning in caught or ()]
    return series_recording(path.name, channels, options, notes, f"the header of {path.name}")
