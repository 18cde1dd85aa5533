import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasebench.inference import InferenceWarning, InputError, extract_phase

TIME = np.arange(6000) / 100
PHASE = 2 * np.pi * 1.2 * TIME + 0.8 * np.sin(0.5 * TIME)
BAND = (0.7, 1.8)


def error(found):
    return np.abs(np.angle(np.exp(1j * (found - PHASE))))


@given(st.floats(1e-6, 1e6), st.floats(-100, 100))
def test_follows_a_modulated_phase_beside_a_harmonic_and_an_offset(scale, offset):
    found = extract_phase(scale * (np.cos(PHASE) + 0.5 * np.cos(2 * PHASE) + offset), 100, BAND, "hilbert")
    assert error(found)[300:-300].max() < 0.05
    assert np.diff(found).min() > 0


def test_a_few_missing_samples_are_bridged():
    signal = np.cos(PHASE)
    signal[3000:3004] = np.nan
    with pytest.warns(InferenceWarning, match="4 missing samples"):
        assert error(extract_phase(signal, 100, BAND))[300:-300].max() < 0.03


@pytest.mark.parametrize("filler", [np.nan, 0.0])
def test_a_long_gap_or_a_flat_line_has_no_phase(filler):
    signal = np.cos(PHASE)
    signal[3000:3500] = filler
    with pytest.warns(InferenceWarning, match="from 30 s"):
        found = extract_phase(signal, 100, BAND)
    assert np.isnan(found[3000:3500]).all()
    assert np.nanmax(error(found)[300:-300]) < 0.05


@pytest.mark.parametrize(
    ("signal", "band", "message"),
    [
        (np.cos(PHASE), (1, 60), "half the sampling rate"),
        (np.cos(PHASE), (2, 1), "below its upper"),
        (np.cos(PHASE), (0, 1), "lower edge"),
        (np.cos(PHASE), 3, r"\(low, high\)"),
        (np.cos(PHASE[:100]), BAND, "1 s of data"),
        (np.ones(6000), BAND, "constant"),
        (np.ones((6000, 2)), BAND, "one channel"),
    ],
)
def test_clear_errors(signal, band, message):
    with pytest.raises(InputError, match=message):
        extract_phase(signal, 100, band)
