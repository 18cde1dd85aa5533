import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st

from phasebench.analysis.readers import read_recording
from phasebench.analysis.readers.recording import ReadOptions
from phasebench.analysis.readers.tables.marks import read_marks
from phasebench.inference import InputError

VALUES = np.random.default_rng(0).normal(scale=900, size=(40, 2)).round(4)
ROWS = [f"{i / 20},{a},{b}" for i, (a, b) in enumerate(VALUES)]
CLEAN = "\n".join(["time,Herz,Atmung é", *ROWS]) + "\n"
BARE = "\n".join(row.partition(",")[2] for row in ROWS)


@pytest.fixture
def read(tmp_path):
    def go(content, fs=None, encoding=None, times="check"):
        (tmp_path / "a.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        recording = read_recording(tmp_path / "a.csv", ReadOptions(fs, encoding, times=times))
        return {name: recording.channel(name) for name in recording.names}

    return go


def with_times(name, times):
    return "\n".join([f"{name},Herz,Atmung é", *(f"{t},{a},{b}" for t, (a, b) in zip(times, VALUES, strict=True))])


SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.encode("cp1252"),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "blank lines": CLEAN.replace("\n", "\n\n") + ",,\n",
    "decimal commas": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "tabs": CLEAN.replace(",", "\t"),
    "padding": CLEAN.replace(",", " , "),
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "quotes": '"' + CLEAN.strip().replace(",", '","').replace("\n", '"\n"') + '"',
    "title and units": "Subject 1, rest\nrate,20.0\n" + CLEAN.replace("é\n", "é\ns,mV,\n"),
    "remarks": "# made today\n# " + CLEAN.replace("\n1.0,", "\n# a pause\n1.0,"),
    "typographic minus": CLEAN.replace("-", "−"),
    "row numbers": "\n".join(f"{i - 1 if i else ''},{row}" for i, row in enumerate(CLEAN.splitlines())),
    "a column of words": CLEAN.replace("\n", ",rest\n"),
    "milliseconds": with_times("Time (ms)", range(0, 2000, 50)),
    "timestamps": with_times("when", np.datetime64("2026-01-31T23:59:59") + np.arange(40) * np.timedelta64(50, "ms")),
    "clock": with_times("t", [f"0:{i / 20:06.3f}" for i in range(40)]),
}


@pytest.mark.parametrize("form", SAME)
def test_files_as_people_save_them(read, form):
    channels = read(SAME[form])
    assert list(channels) == ["Herz", "Atmung é"]
    assert {channel.fs for channel in channels.values()} == {20}
    np.testing.assert_allclose(np.column_stack([c.values for c in channels.values()]), VALUES, rtol=1e-14)


@pytest.mark.parametrize("content", [BARE, BARE.replace(",", "   "), "1,2\n" + BARE, "time,1,2\n" + "\n".join(ROWS)])
def test_numbered_channels(read, content):
    np.testing.assert_allclose(read(content, fs=20)["2"].values, VALUES[:, 1], rtol=1e-14)


def test_missing_samples_keep_their_place(read):
    lines = BARE.splitlines()
    lines[0], lines[5], lines[7] = "NaN,NaN", ",", "#N/A,3"
    values = read("a,b\n" + "\n".join(lines), fs=20)["a"].values
    assert (len(values), np.flatnonzero(np.isnan(values)).tolist()) == (40, [0, 5, 7])


def test_rounded_times_give_the_round_rate(read):
    assert read(with_times("time", (np.arange(40) / 360).round(3)))["Herz"].fs == 360


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("a,b\n", {}, "no rows of numbers"),
        (bytes(range(256)), {}, "not a text file"),
        (BARE, {}, "give fs=HZ"),
        (CLEAN, {"fs": 50}, "contradicts the time column, which gives 20 Hz"),
        (CLEAN, {"fs": -1}, "above 0"),
        (CLEAN, {"encoding": "klingon"}, "unknown `encoding`"),
        (CLEAN.replace(ROWS[9] + "\n", ""), {}, "line 11: the times are uneven"),
        (CLEAN.replace(ROWS[0], "0.0,oops,1.5"), {}, "line 2: 'oops' in column 'Herz'"),
        (CLEAN.replace(ROWS[30], "\n1.5,1,#DIV/0!"), {}, "line 33: '#DIV/0!'"),
        (CLEAN.replace(ROWS[9], ROWS[9] + ",7,8"), {}, "line 11: 5 cells"),
        (with_times("time", range(0, 2000, 50)), {}, "seconds, milliseconds or samples"),
        ("\n".join(ROWS), {"fs": 20}, "holds the time"),
        ("a;b\n" + "1,234;5,678\n" * 9, {"fs": 20}, "decimals or thousands"),
    ],
)
def test_unclear_files_name_the_cause(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@given(st.integers(0, len(CLEAN)), st.text(',;"\n\r\t #-.e1a\0', max_size=4), st.integers(0, 30))
def test_damage_gives_numbers_or_a_message(tmp_path_factory, place, text, cut):
    path = tmp_path_factory.mktemp("damaged") / "a.csv"
    path.write_bytes((CLEAN[:place] + text + CLEAN[place + cut :]).encode())
    try:
        recording = read_recording(path, ReadOptions())
        assert all(36 <= len(recording.channel(name).values) <= 42 for name in recording.names)
    except InputError as error:
        assert "a.csv" in str(error) or "time" in str(error)


def test_wfdb_channels_keep_their_own_rates(tmp_path):
    signals = [np.sin(np.arange(400) / 7), np.cos(np.arange(100) / 5)]
    options = {"fmt": ["16"] * 2, "adc_gain": [1e4] * 2, "baseline": [0] * 2, "write_dir": str(tmp_path)}
    wfdb.wrsamp("rec", 25, ["mV", "l"], ["ECG", "RESP"], e_p_signal=signals, samps_per_frame=[4, 1], **options)
    for name in ("rec.hea", "rec.dat", "rec"):
        channel = read_recording(tmp_path / name, ReadOptions()).channel("ECG")
        assert channel.fs == 100
        np.testing.assert_allclose(channel.values, signals[0], atol=1e-4)
    (tmp_path / "rec.dat").write_bytes(b"short")
    with pytest.raises(InputError, match="cut short"):
        read_recording(tmp_path / "rec.hea", ReadOptions())
    (tmp_path / "rec.dat").unlink()
    with pytest.raises(InputError, match=r"not beside it: rec\.dat"):
        read_recording(tmp_path / "rec.hea", ReadOptions())


@pytest.mark.parametrize(("mark", "end"), [(".", ""), (".", ","), (".", ";"), (",", ";")])
def test_one_column_of_event_times(tmp_path, mark, end):
    times = 0.123 + 0.81 * np.arange(30)
    (tmp_path / "a.csv").write_text(f"time{end}\n" + "".join(f"{time:.3f}{end}\n".replace(".", mark) for time in times))
    np.testing.assert_allclose(read_marks(tmp_path / "a.csv").values, times)
