"""Compile the kernels ahead of need, by running small examples: python -m phasebench.analysis.warming"""

import warnings

import numpy as np

from ..common.arrays import Floats
from ..common.parallel import on_spare_cores, side_by_side
from ..inference import InferenceWarning, infer, infer_events, infer_signals, phase_slips, surrogate_test, sync_indices
from ..inference.model.tuning import Tuning
from ..inference.track.auto.course import Course, Scores
from ..inference.track.auto.pieces import pieces

FS, SAMPLES = 20, 2000


def _phases() -> Floats:
    """Two rhythms whose difference turns slowly enough for every test of locking."""
    steps = np.random.default_rng(0).normal([6.0, 6.2], 0.5, (SAMPLES, 2))
    return np.cumsum(steps / FS, axis=0)


def late() -> None:
    """What an analysis needs last."""
    step, ones = np.repeat([-3.0, 3.0], 20), np.ones(40)
    pieces(Scores(step, ones, True, Tuning()), Course(-np.inf, step, ones), 9.0)
    phases = _phases()
    infer(phases, FS, propagation="none").sync(samples=1)
    sync_indices(phases, FS, surrogates=19)
    phase_slips(phases, FS)
    surrogate_test(phases, FS, surrogates=19, workers=1)


def early() -> None:
    infer_signals(np.cos(_phases()), FS)
    infer_events([np.interp(np.arange(1, 90) * 2 * np.pi, phase, np.arange(SAMPLES) / FS) for phase in _phases().T])


if __name__ == "__main__":
    warnings.simplefilter("ignore", InferenceWarning)
    with on_spare_cores():
        side_by_side([early, late], "Compiling")
