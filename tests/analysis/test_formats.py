"""Binary formats give the same channels as the arrays that went into them."""

import datetime

import edfio
import h5py
import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

from phasebench.analysis.readers import read_recording
from phasebench.analysis.readers.recording import ReadOptions
from phasebench.inference import InputError

VALUES = np.random.default_rng(0).normal(size=(2, 100)).round(3)
TIMES = np.arange(100) / 20


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the subject"])
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)


def matlab_73(path, **arrays):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, array in arrays.items():
            file[name] = np.atleast_2d(array).T
        file["label"] = np.arange(65, 90, dtype="u2")
        file["label"].attrs["MATLAB_class"] = np.bytes_("char")


ROWS = [["Time", "a", "b"], *np.column_stack([TIMES, *VALUES]).tolist()]
START = datetime.datetime(2026, 3, 4, 23, 59, 58)
STAMPED = [[START + datetime.timedelta(seconds=t), str(a).replace(".", ","), b] for t, a, b in ROWS[1:]]
WRITERS = {
    "plain.xlsx": lambda path: workbook(path, ROWS),
    "titled.xlsx": lambda path: workbook(
        path, [["Subject 1"], [], ROWS[0], ["s", "mV", "mV"], *ROWS[1:50], [], *ROWS[50:]]
    ),
    "stamped.xlsx": lambda path: workbook(path, [ROWS[0], *STAMPED]),
    "columns.npy": lambda path: np.save(path, VALUES.T),
    "named.npz": lambda path: np.savez(path, a=VALUES[0], b=VALUES[1], t=TIMES),
    "rows.mat": lambda path: savemat(path, {"signals": VALUES, "Fs": 20}),
    "struct.mat": lambda path: savemat(path, {"rec": {"a": VALUES[0], "b": VALUES[1], "fs": 20.0, "who": "x"}}),
    "new.mat": lambda path: matlab_73(path, signals=VALUES, fs=20.0),
}


@pytest.mark.parametrize("name", WRITERS)
def test_formats(tmp_path, name):
    WRITERS[name](tmp_path / name)
    recording = read_recording(tmp_path / name, ReadOptions(fs=20 if name.endswith("npy") else None))
    channels = [recording.channel(label) for label in recording.names]
    assert [channel.fs for channel in channels] == [20, 20]
    np.testing.assert_array_equal([channel.values for channel in channels], VALUES)


def test_channels_at_different_rates(tmp_path):
    fast, slow = VALUES[0], VALUES[1, :25]
    edfio.Edf([edfio.EdfSignal(fast, 20, label="ecg"), edfio.EdfSignal(slow, 5, label="resp")]).write(
        tmp_path / "a.edf"
    )
    savemat(tmp_path / "a.mat", {"ecg": fast, "resp": slow, "fs_ecg": 20, "resp_fs": 5})
    for name in ("a.edf", "a.mat"):
        recording = read_recording(tmp_path / name, ReadOptions())
        assert [recording.channel(label).fs for label in ("ecg", "resp")] == [20, 5]
        np.testing.assert_allclose(recording.channel("resp").values, slow, atol=1e-4)


@pytest.mark.parametrize(
    ("name", "write", "message"),
    [
        ("a.xlsx", lambda path: workbook(path, ROWS, ROWS), "choose one with `sheet`"),
        ("a.xlsx", lambda path: workbook(path, [*ROWS[:9], [0.4, "oops", 1], *ROWS[10:]]), "row 10: 'oops'"),
        ("a.npy", lambda path: np.save(path, np.array([{}], dtype=object)), "never loaded"),
        ("a.npy", lambda path: np.save(path, VALUES), "give fs=HZ"),
        ("a.npy", lambda path: np.save(path, np.zeros((1001, 1002), "i1")), "limit is 1,000"),
        ("a.mat", lambda path: savemat(path, {"text": "hello"}), "no vectors"),
        *[
            (f"a.{kind}", lambda path: path.write_bytes(b"junk" * 99), "cannot read")
            for kind in ("xlsx", "npz", "mat", "edf")
        ],
    ],
)
def test_refusals(tmp_path, name, write, message):
    write(tmp_path / name)
    with pytest.raises(InputError, match=message):
        recording = read_recording(tmp_path / name, ReadOptions())
        recording.channel(recording.names[0])


def test_an_array_too_large_is_refused_before_it_is_read(tmp_path):
    with h5py.File(tmp_path / "a.mat", "w") as file:
        file.create_dataset("huge", shape=(10**10, 2), chunks=(1000, 2), dtype="f8")
    with pytest.raises(InputError, match="holds 160"):
        read_recording(tmp_path / "a.mat", ReadOptions())
