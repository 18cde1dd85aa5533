"""Small work has one thread for its linear algebra, and the caller gets its own number back."""

from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from phasebench import inference
from phasebench.analysis import analyze, replay
from phasebench.common import parallel
from phasebench.common.threads import one_thread
from phasebench.inference import from_phases, from_signals, stream
from phasebench.inference.conclude.locking.probability import PairModel
from phasebench.inference.observe.phases import kernels
from phasebench.inference.rhythm import extract
from phasebench.inference.surrogates import links
from support import FS, phases

pytestmark = pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")


def threads():
    return max((own["num_threads"] for own in threadpool_info() if own["user_api"] == "blas"), default=1)


@pytest.fixture(autouse=True)
def two_threads():
    with threadpool_limits(2):
        if threads() != 2:
            pytest.skip("the number of threads of this BLAS cannot be set")
        yield
        assert threads() == 2


def threads_in(monkeypatch, owner, step, call):
    """The number of threads when the call reaches that step, where an error ends it."""

    def stop(*_, **__):
        raise LookupError(threads())

    monkeypatch.setattr(owner, step, stop)
    with pytest.raises(LookupError) as stopped:
        call()
    return stopped.value.args[0]


CALLS = {
    "infer_signals": (from_signals, "first_tracks", lambda data: inference.infer_signals(np.cos(data), FS)),
    "infer_events": (from_signals, "first_tracks", lambda _: inference.infer_events([np.arange(99), np.arange(90)])),
    "find_rhythm": (extract, "search", lambda data: inference.find_rhythm(np.cos(data[:, 0]), FS)),
    "sync": (PairModel, "locking", lambda data: inference.infer(data, FS).sync()),
    "stream": (stream, "PhaseLikelihood", lambda data: inference.Stream(FS).feed(data)),
    "surrogate_test": (links, "_null_norms", lambda data: inference.surrogate_test(data, FS)),
    "evolution_map": (kernels, "design", lambda data: inference.evolution_map(data, FS)),
}


@pytest.mark.parametrize("name", CALLS)
def test_the_work_on_a_pair_has_one_thread(monkeypatch, name):
    owner, step, call = CALLS[name]
    assert threads_in(monkeypatch, owner, step, lambda: call(phases(100))) == 1


@pytest.mark.parametrize(("oscillators", "expected"), [(2, 1), (50, 1), (51, 2)])
@pytest.mark.parametrize(
    ("owner", "step", "call"), [(from_phases, "choose_basis", inference.infer), (replay, "extract", analyze)]
)
def test_only_a_large_network_has_several_threads(monkeypatch, owner, step, call, oscillators, expected):
    data = np.outer(np.arange(2000) / FS, np.linspace(5, 12, oscillators))
    assert threads_in(monkeypatch, owner, step, lambda: call(data, FS)) == expected


def test_work_side_by_side_has_one_thread_each():
    with parallel.on_spare_cores():
        assert parallel.side_by_side([threads, threads], "") == [1, 1]


def test_calls_that_overlap_leave_no_limit_behind():
    started, first_has_ended = Event(), Event()

    @one_thread()
    def second():
        started.set()
        first_has_ended.wait(60)

    with ThreadPoolExecutor(1) as pool:
        with one_thread():
            later = pool.submit(second)
            started.wait(60)
        first_has_ended.set()
        later.result()
    assert threads() == 2
