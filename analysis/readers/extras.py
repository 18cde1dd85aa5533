"""Formats whose libraries are optional: BrainVision and FIF by MNE, and .acq by bioread."""

import warnings
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

from ...common.arrays import Floats
from ...inference import InputError
from .recording import ReadOptions, Recording, check_length, joined
from .series import StoredChannel, series_recording

_JOINS = ("bad boundary", "edge", "boundary", "new segment")
"""How MNE's annotations start where the recording was paused or cut."""


def read_with_mne(path: Path, options: ReadOptions) -> Recording:
    kind = "BrainVision" if path.suffix.lower() == ".vhdr" else "FIF"
    mne = _library("mne", kind, path)
    read = mne.io.read_raw_brainvision if kind == "BrainVision" else mne.io.read_raw_fif
    if kind == "FIF" and path.name.lower().removesuffix(".gz").endswith(("-epo.fif", "_epo.fif")):
        read = mne.read_epochs
    try:
        with warnings.catch_warnings(action="ignore"):
            data = read(path, verbose="error")
    except FileNotFoundError as error:
        missing = Path(error.filename).name if error.filename else error
        raise InputError(f"{path.name} names a file that is not beside it: {missing}") from None
    except Exception as error:  # MNE reports a damaged file with whichever exception it meets.
        raise InputError(f"cannot read {path.name} as {kind}; it is incomplete or damaged ({error})") from None
    return mne_recording(path.name, data, options)


def is_from_mne(data: Any) -> bool:
    return any(
        base.__name__ in ("BaseRaw", "BaseEpochs") and base.__module__[:4] == "mne." for base in type(data).__mro__
    )


def mne_recording(source: str, data: Any, options: ReadOptions) -> Recording:
    """Of a Raw or an Epochs object. Stretches annotated as bad are missing, and bad channels and triggers are spare."""
    fs, is_raw = float(data.info["sfreq"]), hasattr(data, "n_times")
    if is_raw:
        check_length(source, data.n_times)
        matrix, marks = np.empty(0), zip(data.annotations.onset, data.annotations.description, strict=True)
        joins = [round((at - data.first_time) * fs) for at, text in marks if text.lower().startswith(_JOINS)]
        breaks = tuple(sorted({at for at in joins if 0 < at < data.n_times}))
    else:
        matrix, breaks = joined(list(data.get_data(picks="all", verbose="error")))

    def series(k: int, name: str, kind: str) -> StoredChannel:
        def values() -> Floats:
            try:
                return data.get_data([k], reject_by_annotation="NaN", verbose="error")[0] if is_raw else matrix[k]
            except (OSError, ValueError, RuntimeError) as error:
                raise InputError(f"cannot read {name!r} from {source}; its data are cut short ({error})") from None

        spare = kind == "stim" or name in data.info["bads"]
        return StoredChannel(name, values, fs, breaks=breaks, spare=spare, in_trials=not is_raw)

    channels = [
        series(k, *heading) for k, heading in enumerate(zip(data.ch_names, data.get_channel_types(), strict=True))
    ]
    return series_recording(source, channels, options, (), f"the header of {source}")


def read_acq(path: Path, options: ReadOptions) -> Recording:
    bioread = _library("bioread", "AcqKnowledge", path)
    try:
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            channels = [
                (channel, np.asarray(channel.data, dtype=float)) for channel in bioread.read_file(file).channels
            ]
    except Exception as error:  # bioread reports a damaged file with whichever exception it meets.
        raise InputError(f"cannot read {path.name} as AcqKnowledge; it is incomplete or damaged ({error})") from None
    stored = [
        StoredChannel(channel.name, lambda values=values: values, float(channel.samples_per_second), unit=channel.units)
        for channel, values in channels
    ]
    return series_recording(path.name, stored, options, (), f"the header of {path.name}")


def _library(name: str, kind: str, path: Path) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise InputError(
            f"{path.name} is a {kind} file, which is not read without the package {name}; pip install {name}"
        ) from None
