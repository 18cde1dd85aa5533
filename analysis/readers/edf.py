"""EDF and EDF+ recordings, each channel at its own rate."""

import warnings
from pathlib import Path

import numpy as np

from ...inference import InputError
from .clock import check_rate
from .recording import Channel, Options, Recording, check_length, distinct_names


def read_edf(path: Path, options: Options) -> Recording:
    import edfio  # Slow to import.

    try:
        with warnings.catch_warnings(record=True, action="always") as caught:
            file = edfio.read_edf(path, header_encoding=options.encoding or "latin-1")
            signals = dict(zip(distinct_names([signal.label for signal in file.signals]), file.signals, strict=True))
            broken = file.reserved.startswith("EDF+D") and not file.is_continuous
    except Exception as error:  # edfio reports a damaged file with whichever exception it meets.
        raise InputError(f"cannot read {path.name} as EDF; its header is damaged ({error})") from None
    if broken:
        raise InputError(f"{path.name} is EDF+D with breaks between its records; export one unbroken stretch")

    def channel(name: str) -> Channel:
        signal = signals[name]
        check_rate(signal.sampling_frequency, options.fs, f"the header of {path.name}")
        check_length(name, round(signal.sampling_frequency * file.duration))
        return Channel(np.array(signal.data, dtype=float), signal.sampling_frequency, signal.physical_dimension)

    return Recording(list(signals), channel, [f"{path.name}: {warning.message}" for warning in caught or ()])
