"""The level and the power of the two tests of a drive that no scenario holds.

    python -m phasebench.evaluation.studies.drives [REPLICATES]

One is the verdict of entrainment, on groups of 12 clocks that each run for 12 cycles. The other is the band of the
response curve, on a clock that about 100 pulses shift at once. Both are stepped by Euler's rule, and seen as phases.
"""

import sys
import warnings

import numpy as np
import pandas as pd

from ...analysis import analyze_group
from ...analysis.gain_findings import CLEAR
from ...common.arrays import Floats
from ...inference import InferenceWarning, infer

FS = 20
GROUPS = {
    "a drive that entrains": (0.6, np.pi, 1.0),
    "the same, but another period is given": (0.6, np.pi, 1.15),
    "no drive, random starts": (0.0, np.pi, 1.0),
    "no drive, a common start": (0.0, 0.0, 1.0),
}
"""The pull in rad/s, the spread of the first phases, and the period that the analysis is given."""


def cultures(pull: float, spread: float, rng: np.random.Generator) -> pd.DataFrame:
    """Their natural rate is that of the drive, 1 Hz."""
    phases = [rng.uniform(-spread, spread, 12)]
    for time in np.arange(12 * FS - 1) / FS:
        rate = 2 * np.pi + pull * np.sin(2 * np.pi * time - phases[-1])
        phases.append(phases[-1] + rate / FS + rng.normal(scale=np.sqrt(0.01 / FS), size=12))
    return pd.DataFrame(phases).add_prefix("well ")


def shift(phase: Floats) -> Floats:
    return 0.3 * (1 - np.cos(phase)) - 0.2 * np.sin(phase)


def kicked(interval: float, size: float, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The phase of a clock at 1 Hz that each pulse shifts by ``size`` times `shift`, and the times of the pulses."""
    pulses = np.cumsum(np.rint(interval * FS * rng.uniform(0.8, 1.2, int(450 / interval)))).astype(int)
    phase = np.cumsum(2 * np.pi / FS + rng.normal(scale=np.sqrt(0.004 / FS), size=pulses[-1] + FS))
    for at in pulses:
        phase[at + 1 :] += size * shift(phase[at])
    return phase, pulses / FS


def measured(replicates: int) -> dict[str, float]:
    rng, shares = np.random.default_rng(0), {}
    for name, (pull, spread, period) in GROUPS.items():
        groups = (
            analyze_group(cultures(pull, spread, rng), fs=FS, order=1, drivers={"pump": period})
            for _ in range(replicates)
        )
        shares[f"Said to be entrained: {name}"] = np.mean(
            [group.tables["entrainment"]["entrained"] for group in groups]
        )
    for size, pulse in ((1, "pulses that shift the clock"), (0, "pulses that do nothing")):
        records = (kicked(4.3, size, rng) for _ in range(4 * replicates))
        curves = [infer(phase, FS, order=1, drivers={"s": pulses}).response("s", "1") for phase, pulses in records]
        errors = [
            (curve["response"] - size * shift(curve["phase"].to_numpy())).abs() / (curve["high"] - curve["response"])
            for curve in curves
        ]
        clear = [(curve["response"].abs() > CLEAR * (curve["high"] - curve["response"])).any() for curve in curves]
        shares[f"The band covers the curve: {pulse}"] = np.mean(np.array(errors) < 1)
        shares[f"A shift is said to stand out: {pulse}"] = np.mean(clear)
    return shares


if __name__ == "__main__":
    warnings.simplefilter("ignore", InferenceWarning)
    print("| Outcome | Share |\n|---|---|")
    for label, share in measured(int(sys.argv[1]) if sys.argv[1:] else 50).items():
        print(f"| {label} | {share:.1%} |")
