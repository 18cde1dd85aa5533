"""Whatever a channel holds, it gets a result or a message."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from phasebench.analysis import analyze
from phasebench.inference import InputError

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")

KINDS = {
    "wave": lambda angle, rng: np.cos(angle),
    "spikes": lambda angle, rng: np.exp(60 * (np.cos(angle) - 1)),
    "levels": lambda angle, rng: np.round(2 * np.cos(angle)),
    "pulses": lambda angle, rng: 1.0 * (np.cos(angle) > 0.9),
    "a step": lambda angle, rng: 1.0 * (angle > angle.mean()),
    "a ramp": lambda angle, rng: angle**2,
    "noise": lambda angle, rng: rng.standard_cauchy(len(angle)),
}


def odd_signal(kind, samples, cycles, missing, seed):
    rng = np.random.default_rng(seed)
    signal = KINDS[kind](np.linspace(0, 2 * np.pi * cycles, samples), rng) + rng.normal(size=samples) * 0.02 * (
        seed % 2
    )
    length = int(rng.integers(1, samples // 2 + 2))
    return np.where(np.repeat(rng.uniform(size=samples), length)[:samples] < missing, np.nan, signal)


@settings(max_examples=60)
@given(
    st.sampled_from(list(KINDS)),
    st.sampled_from([3, 17, 40, 300, 2000]),
    st.sampled_from([0.7, 4, 6, 19, 130]),
    st.sampled_from([0, 0.3, 0.9]),
    st.sampled_from([None, "wavelet", "hilbert", "peaks"]),
    st.booleans(),
    st.integers(0, 999),
)
def test_a_result_or_a_message(kind, samples, cycles, missing, method, has_band, seed):
    signals = {"A": odd_signal(kind, samples, cycles, missing, seed), "B": np.cos(np.arange(samples) * 0.9)}
    band = {"A": (0.6 * cycles / samples, 1.5 * cycles / samples)} if has_band else None
    try:
        rates = analyze(
            signals, 1, input="signals" if seed % 3 else None, phase=method, band=band, order=1
        ).fit.frequency()
    except InputError as error:
        assert len(str(error).split()) > 5
    else:
        assert rates.query("oscillator == 'B'").mean_hz.mean() == pytest.approx(0.9 / (2 * np.pi), rel=0.1)
