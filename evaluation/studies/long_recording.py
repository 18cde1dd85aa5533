"""The time and memory of ``analyze`` on an ECG and breathing at 250 Hz, against the length of the record.

python -m phasebench.evaluation.studies.long_recording [HOURS...]
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from ...simulators.simulation import simulate
from ...simulators.trajectory import Sampling
from ..configuration.scenario import load_scenario

FS = 250


def analyze_once(hours: float, folder: Path) -> tuple[float, float]:
    """Seconds and peak MB of a whole process, from reading the file to the report."""
    case, seed = load_scenario("uncoupled_signals").cases["coupled_heart"], np.random.SeedSequence(0)
    run = simulate(case.system, Sampling(duration=3600 * hours, fs=FS, substeps=1), seed)
    np.save(folder / "record.npy", case.observed(run, seed))
    del run
    # A child's peak starts from its parent's size, so a small process in between launches it.
    launcher = "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=-3); "
    launcher += "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    program = "import sys, phasebench.analysis as a; a.analyze(sys.argv[1], float(sys.argv[2]), out=sys.argv[3])"
    command = [sys.executable, "-W", "ignore", "-c", program, folder / "record.npy", FS, folder / "out"]
    start, environment = time.perf_counter(), os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    peak = subprocess.check_output([sys.executable, "-c", launcher, *map(str, command)], env=environment)
    return time.perf_counter() - start, int(peak) / (1e6 if sys.platform == "darwin" else 1e3)


def main(lengths: list[float]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        analyze_once(0.1, Path(folder))  # Compiles whatever is not cached yet.
        print(f"{'Hours':>6}{'Seconds':>9}{'Peak MB':>9}{'Seconds an hour, over the first row':>38}")
        first = None
        for hours in lengths:
            seconds, peak = analyze_once(hours, Path(folder))
            first = first or seconds / hours
            print(f"{hours:>6g}{seconds:>9.1f}{peak:>9.0f}{seconds / hours / first:>38.2f}", flush=True)


if __name__ == "__main__":
    main([float(text) for text in sys.argv[1:]] or [2, 4, 8])
