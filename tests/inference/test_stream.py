import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from phasebench.inference import InputError, Stream, infer
from support import FS, phases

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")


@given(
    cuts=st.lists(st.integers(0, 3000), max_size=8),
    step=st.sampled_from([None, 3.3, 17]),
    propagation=st.sampled_from(["paper", "covariance", "full", "none"]),
)
def test_any_blocks_give_exactly_the_batch_result(cuts, step, propagation):
    data = phases(60) % (2 * np.pi)
    data[1200, 0] = np.nan
    options = {"window": 10, "step": step, "propagation": propagation}
    stream, whole = Stream(FS, **options), infer(data, FS, **options)
    fits = [stream.feed(block) for block in np.split(data, sorted(cuts))]
    for name in ("coefficients", "noise", "frequency", "coupling", "direction", "windows"):
        joined = pd.concat([getattr(fit, name)() for fit in fits], ignore_index=True)
        pd.testing.assert_frame_equal(joined, getattr(whole, name)(), rtol=1e-12, check_dtype=False)


def test_memory_does_not_grow():
    blocks, stream = np.split(phases(3000), 150), Stream(FS, window=25, propagation="paper")
    tracemalloc.start()
    held = []
    for block in blocks:
        stream.feed(block)
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert max(held[100:]) < max(held[:50]) + 50_000  # The 100 blocks between hold 1.6 MB.


def test_the_caller_may_reuse_its_buffer():
    data, stream, buffer = phases(50), Stream(FS, propagation="paper"), np.empty((500, 2))
    for block in np.split(data, 5):
        buffer[:] = block
        last = stream.feed(buffer)
    pd.testing.assert_frame_equal(last.coefficients(), infer(data, FS, propagation="paper").coefficients())


def test_a_refused_block_leaves_the_stream_as_it_was():
    data, stream = phases(100), Stream(FS, propagation="paper")
    stream.feed(data[:3000])
    for block, message in ((data[3000:] * 57.3, "too slow"), (data[:, :1], "columns"), (data[0], "shape")):
        with pytest.raises(InputError, match=message):
            stream.feed(block)
    np.testing.assert_array_equal(
        stream.feed(data[3000:]).covariance(75), infer(data, FS, propagation="paper").covariance(75)
    )
