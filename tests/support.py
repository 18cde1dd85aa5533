"""What several test files share."""

import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

from phasebench.inference import InferenceWarning, infer
from phasebench.simulators.simulation import simulate
from phasebench.simulators.systems.phase import PhaseOscillators
from phasebench.simulators.trajectory import Sampling

ROOT = Path(__file__).parents[1]
BIN = Path(sys.executable).parent
FS = 50
COUPLINGS = [
    {"target": 1, "phases": {1: 1, 2: -1}, "sin": -0.3},
    {"target": 2, "phases": {1: 1}, "sin": 0.5, "cos": 0.2},
]


def shared(name):
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"the reference material ../shared/{name} is not beside this checkout")
    return path


def run_system(system, duration, seed=0, fs=FS, substeps=2, scheme="numba", **sampling):
    sampling = Sampling(duration=duration, fs=fs, substeps=substeps, **sampling)
    return simulate(system, sampling, np.random.SeedSequence(seed), scheme).phases


def phases(duration=200, seed=0, fs=FS, **changes):
    """Phase oscillators: by default a coupled pair that does not lock."""
    if "omega" not in changes:
        changes = {"frequency_hz": [1.1, 2.77]} | changes
    return run_system(PhaseOscillators(**{"noise": 0.05, "couplings": COUPLINGS} | changes), duration, seed, fs)


def breath_and_heart(duration=200, seed=0, fs=FS, strength=0.5, rate=0.29):
    """The phases of A at ``rate`` Hz, and of B at 1.13 Hz, which it drives; and their signals."""
    link = [{"target": 2, "phases": {1: 1}, "sin": strength}]
    true = phases(duration, seed, fs, frequency_hz=[rate, 1.13], couplings=link, noise=[0.05, 0.01])
    return true, np.cos(true) + np.random.default_rng(seed).normal(scale=0.03, size=true.shape)


def passings(phase, fs=FS):
    """The times at which it completes a cycle."""
    turns = np.maximum.accumulate(phase) / (2 * np.pi)
    return np.interp(np.arange(np.ceil(turns[0]), turns[-1]), turns, np.arange(len(phase)) / fs)


def strength_from(result, source):
    return result.fit.coupling().query("source == @source").strength.mean()


def mean_rates(result):
    return result.fit.frequency().groupby("oscillator").mean_hz.mean().to_dict()


def said(result):
    """All that the command would print of an analysis."""
    return "\n".join(result._printed())


def quiet_infer(*args, **kwargs):
    with warnings.catch_warnings(action="ignore", category=InferenceWarning):
        return infer(*args, **kwargs)


def phasebench(*arguments, **options):
    command = [BIN / "phasebench", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


def bedside_record(folder, variant="default", seconds=300):
    """A simulated WFDB record like those of a monitor: R waves down, two rates, lost samples, and beat marks.

    Returns its header and the true phases at 250 Hz.
    """
    import wfdb

    from phasebench.simulators import simulate

    changes = {"sampling.duration": seconds, "sampling.fs": 250, "system.frequency_hz.0": 1.19}
    run = simulate("cardiorespiratory", variant, changes=changes)
    channels = [-run.signals["1"].to_numpy(), run.signals["2"].to_numpy()[::2].copy()]
    channels[1][9000:9004] = np.nan
    layout = {"fmt": ["16"] * 2, "adc_gain": [2000] * 2, "baseline": [0] * 2, "samps_per_frame": [2, 1]}
    wfdb.wrsamp("bed", 125, ["mV"] * 2, ["ECG", "RESP"], e_p_signal=channels, **layout, write_dir=str(folder))
    beats = np.flatnonzero(np.diff(np.maximum.accumulate(run.phases["1"].to_numpy()) // (2 * np.pi)))
    wfdb.wrann("bed", "qrs", np.delete(beats, [40, 200]), ["N"] * (len(beats) - 2), fs=250, write_dir=str(folder))
    return folder / "bed.hea", run.phases.to_numpy()
