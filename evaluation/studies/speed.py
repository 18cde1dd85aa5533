"""How fast the work is, each row beside a plain way of doing the same, on one thread.

    python -m phasebench.evaluation.studies.speed

Both sides run warm, and must give the same answer. Quote the ratio: the seconds depend on the machine.
"""

import sys
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from ...inference import InferenceWarning, infer
from ...simulators.simulation import simulate
from ...simulators.systems.phase import FourierTerm, PhaseOscillators
from ...simulators.trajectory import Sampling
from ..configuration.scenario import load_scenario
from ..workflow.cost import measured
from . import plain


@dataclass(frozen=True)
class Row:
    work: str
    ours: Callable[[], Any]
    beside: str
    theirs: Callable[[], Any]
    tolerance: float


def rows() -> Iterator[Row]:
    # Just outside the tongue, where nearly every sample needs the whole search.
    system = PhaseOscillators(
        omega=(6.5, 6.1), noise=0.05, couplings=(FourierTerm(target=2, phases={1: 1, 2: -1}, sin=0.3),)
    )
    fit = infer(simulate(system, Sampling(duration=50), np.random.SeedSequence(0)).phases, 100)
    yield Row(
        "p_sync of one window, 1000 samples, order 2",
        lambda: fit.sync(samples=1000)["p_sync"].iloc[0],
        "a dense scan in NumPy",
        lambda: plain.p_sync(fit, 1000),
        0.06,
    )
    network = load_scenario("network_random").cases["N=100"]
    run = simulate(network.system, network.sampling, np.random.SeedSequence(0))
    links = {(str(sources[0]), str(target)) for sources, target, _ in run.system.links(np.zeros(1))}

    def f1(**options: Any) -> float:
        table = infer(run.phases, run.fs, window=1000, **options).coupling().query("significant")
        found = set(zip(table["source"], table["target"], strict=True))
        return 2 * len(found & links) / (len(found) + len(links))

    yield Row(
        "links of 100 oscillators, 1000 s at 50 Hz",
        f1,
        "every phase-difference term",
        lambda: f1(basis="difference", order=1),
        0.02,
    )


def best_time(work: Callable[[], Any]) -> tuple[float, Any]:
    """The least of up to 7 timings in about 2 s, and the result. Quick work gets one run to warm up."""
    timings: list[float] = []
    result = None
    while len(timings) < 8 and (len(timings) < 2 or sum(timings) < 2):
        start = time.perf_counter()
        result = work()
        timings.append(time.perf_counter() - start)
    return min(timings), result


def main() -> None:
    print(f"{'Work':<52}{'Seconds':>9}  {'Beside':<30}{'Seconds':>9}{'Ratio':>8}{'Our peak MB':>13}")
    with threadpool_limits(1), warnings.catch_warnings(action="ignore", category=InferenceWarning):
        for row in rows():
            with measured() as cost:
                ours, result = best_time(row.ours)
            theirs, expected = best_time(row.theirs)
            if not np.allclose(result, expected, rtol=0, atol=row.tolerance):
                sys.exit(f"{row.work}: the two sides differ by {np.max(np.abs(result - expected)):.3g}")
            line = f"{row.work:<52}{ours:>9.4f}  {row.beside:<30}{theirs:>9.4f}{theirs / ours:>7.3g}×"
            print(f"{line}{cost['peak_mb']:>13.0f}", flush=True)


if __name__ == "__main__":
    main()
