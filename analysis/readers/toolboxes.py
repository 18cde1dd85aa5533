"""The structs in which EEGLAB, FieldTrip, AcqKnowledge and LabChart save a recording for MATLAB."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...common.units import seconds_in
from ...inference import InputError
from .recording import joined
from .series import StoredChannel

Fields = Mapping[str, Any]


def toolbox_series(fields: Fields, prefix: str, source: str, notes: list[str]) -> list[StoredChannel] | None:
    """None if the struct is of none of these kinds. It adds to ``notes``."""
    for maker, (keys, read) in _KINDS.items():
        if keys <= fields.keys():
            try:
                return read(fields, prefix, notes)
            except InputError:
                raise
            except (ValueError, TypeError, IndexError, KeyError, ZeroDivisionError) as error:
                raise InputError(f"{source} looks like a file of {maker}, but its parts do not fit ({error})") from None
    return None


def labels_in(value: Any) -> list[str]:
    """The texts of a cell or of a matrix of characters."""
    parts = (
        [value]
        if isinstance(value, str)
        else list(value)
        if isinstance(value, list | np.ndarray) and np.ndim(value)
        else []
    )
    return [part.strip() for part in parts] if all(isinstance(part, str) for part in parts) else []


def _channels(
    rows: Any,
    labels: list[str],
    fs: float,
    path: str,
    breaks: tuple[int, ...],
    units: Any = (),
    in_trials: bool = False,
) -> list[StoredChannel]:
    return [
        StoredChannel(
            labels[k] if len(labels) == len(rows) else str(k + 1),
            lambda row=row: row,
            fs,
            unit=units[k] if len(units) == len(rows) else "",
            aliases=(f"{path}#{k + 1}", str(k + 1)),
            breaks=breaks,
            in_trials=in_trials,
        )
        for k, row in enumerate(rows)
    ]


def _eeglab(fields: Fields, prefix: str, notes: list[str]) -> list[StoredChannel]:
    """Its data are channels by samples by trials, and an event ``boundary`` stands where a stretch was cut out."""
    data = np.asarray(fields["data"])
    if data.dtype.kind not in "fiu":
        raise InputError(
            "this EEGLAB struct keeps its data in another file; give its .set file, with the .fdt beside it"
        )
    data = data.reshape(int(fields["nbchan"]), -1, max(int(fields.get("trials", 1)), 1))
    matrix, breaks = joined(list(np.moveaxis(data, 2, 0)))
    places, events = (entry if isinstance(entry := fields.get(key), Mapping) else {} for key in ("chanlocs", "event"))
    kinds, times = (entry if isinstance(entry := events.get(key, []), list) else [entry] for key in ("type", "latency"))
    cuts = {int(at) for kind, at in zip(kinds, times, strict=False) if isinstance(kind, str) and kind == "boundary"}
    breaks = breaks or tuple(sorted(at for at in cuts if 0 < at < matrix.shape[1]))
    labels, fs = labels_in(places.get("labels")), float(fields["srate"])
    return _channels(matrix, labels, fs, f"{prefix}data", breaks, in_trials=data.shape[2] > 1)


def _fieldtrip(fields: Fields, prefix: str, notes: list[str]) -> list[StoredChannel]:
    """Each trial is channels by samples, and has its own times in seconds."""
    labels, trials, times = labels_in(fields["label"]), fields["trial"], fields["time"]
    if not isinstance(trials, list):
        trials = list(trials) if np.ndim(trials) == 3 else [trials]
    matrix, breaks = joined([np.asarray(trial, dtype=float).reshape(len(labels), -1) for trial in trials])
    first = np.ravel(times[0] if isinstance(times, list) else np.atleast_2d(times)[0])
    fs = float(fields["fsample"]) if "fsample" in fields else float(f"{(len(first) - 1) / np.ptp(first):.9g}")
    return _channels(matrix, labels, fs, f"{prefix}trial", breaks, in_trials=True)


def _acqknowledge(fields: Fields, prefix: str, notes: list[str]) -> list[StoredChannel]:
    """``isi`` is the time between samples."""
    if (scale := seconds_in(str(fields["isi_units"]).strip())) is None:
        raise InputError(f"the time between samples is in the unknown unit {fields['isi_units']!r}")
    rows, fs = np.asarray(fields["data"]).reshape(len(fields["data"]), -1).T, 1 / (float(fields["isi"]) * scale)
    return _channels(rows, labels_in(fields.get("labels")), fs, f"{prefix}data", (), labels_in(fields.get("units")))


def _labchart(fields: Fields, prefix: str, notes: list[str]) -> list[StoredChannel]:
    """One vector holds each block of each channel in turn. A block that was not recorded starts at -1."""
    titles, channels = labels_in(fields["titles"]), []
    places = (np.reshape(fields[key], (len(titles), -1)) for key in ("datastart", "dataend", "samplerate"))
    for title, starts, ends, rates in zip(titles, *places, strict=True):
        if (starts < 0).all():
            continue
        if (starts < 0).any() or np.ptp(rates):
            notes.append(f"{title} is not in every block at one rate, and was left out.")
            continue
        values, breaks = joined([fields["data"][int(a) - 1 : int(b)] for a, b in zip(starts, ends, strict=True)])
        channels.append(StoredChannel(title, lambda values=values: values, float(rates[0]), breaks=breaks))
    return channels


_KINDS = {
    "EEGLAB": ({"data", "srate", "nbchan"}, _eeglab),
    "FieldTrip": ({"trial", "time", "label"}, _fieldtrip),
    "AcqKnowledge": ({"data", "isi", "isi_units"}, _acqknowledge),
    "LabChart": ({"data", "datastart", "dataend", "samplerate", "titles"}, _labchart),
}
