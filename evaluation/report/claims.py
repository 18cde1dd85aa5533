"""What the paper claims, against what its own method gives in a run. A claim whose scores the run lacks is left out."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from .exports import Table


@dataclass(frozen=True)
class Claim:
    """``scores`` read scenario/variant/method/metric. Their values fill ``figure``, and go to ``holds``.

    ``test`` says in words what that asks for.
    """

    text: str
    scores: tuple[str, ...]
    figure: str
    test: str
    holds: Callable[..., bool]


CLAIMS = (
    Claim(
        "Its rule follows a quickly varying coupling better than full or no propagation.",
        tuple(f"propagation/default/{method}/strength_rmse" for method in ("paper", "full", "none")),
        "RMSE {:.3f}, against {:.3f} and {:.3f} rad/s",
        "A tenth less than both",
        lambda paper, full, none: paper <= 0.9 * min(full, none),
    ),
    Claim(
        "The scatter of the estimates grows with the noise.",
        ("noise_sweep/E=0.01/paper/frequency_rmse", "noise_sweep/E=0.5/paper/frequency_rmse"),
        "Frequency RMSE {:.4f} Hz at E = 0.01, and {:.4f} at 0.5",
        "At least twice as much",
        lambda weak, strong: 2 * weak <= strong,
    ),
    Claim(
        "The best window lies between 0.5 and 100 s.",
        tuple(f"window_sweep/window={seconds}/paper/strength_rmse" for seconds in (0.5, 50, 100)),
        "Strength RMSE {:.3f}, {:.3f} and {:.3f} rad/s at 0.5, 50 and 100 s",
        "A tenth less in the middle",
        lambda short, middle, long: middle <= 0.9 * min(short, long),
    ),
    Claim(
        "The locked phase pair at E = 2 shows two slips.",
        ("phase_pair/printed_inside/slips/sync_slips",),
        "{:.0f} slips in 20,000 s",
        "1 to 4 slips",
        lambda slips: 1 <= slips <= 4,
    ),
    Claim(
        "Its entropy index is 0.75.",
        ("phase_pair/printed_inside/entropy/sync_value",),
        "{:.3f}",
        "Within 0.1",
        lambda index: abs(index - 0.75) < 0.1,
    ),
    Claim(
        "The inferred map tells that pair from one just outside the tongue, and the indices cannot.",
        tuple(
            f"phase_pair/printed_{side}/{method}/sync_accuracy"
            for method in ("paper", "entropy")
            for side in ("inside", "outside")
        ),
        "Right inside and outside in {:.0%} and {:.0%}, given 20,000 s; the entropy index in {:.0%} and {:.0%}",
        "The map right in 90% on both sides, and the index not",
        lambda a, b, c, d: min(a, b) >= 0.9 > min(c, d),
    ),
    Claim(
        "The Poincaré pair locks part of the time at a coupling of 0.3.",
        ("poincare_tracking/strong/paper/sync_true_share", "poincare_tracking/strong_hz/paper/sync_true_share"),
        "{:.0%} of the time as printed, and {:.0%} with its swing read in Hz",
        "5 to 95% of the time",
        lambda printed, _: 0.05 <= printed <= 0.95,
    ),
    Claim(
        "The detection of those locked intervals is always precise.",
        ("poincare_tracking/strong_hz/paper/sync_accuracy",),
        "Right {:.0%} of the time",
        "99% or more",
        lambda accuracy: accuracy >= 0.99,
    ),
    Claim(
        "The directionality index agrees with the true couplings.",
        ("poincare_direction/default/paper/direction_sign",),
        "Its sign is right {:.0%} of the time",
        "95% or more",
        lambda right: right >= 0.95,
    ),
    Claim(
        "A coupling function is followed as it changes shape.",
        ("poincare_function/default/paper/function_correlation",),
        "Correlation with the truth {:.2f}",
        "0.9 or more",
        lambda correlation: correlation >= 0.9,
    ),
    Claim(
        "The driven van der Pol oscillator is locked throughout, and its frequency varies at 0.2 Hz.",
        ("van_der_pol/driven/paper/sync_accuracy", "van_der_pol/driven/paper/modulation_peak"),
        "Locked in {:.0%} of windows; the mean rate peaks at {:.2f} Hz",
        "95% or more, and within 0.02 Hz",
        lambda locked, peak: locked >= 0.95 and abs(peak - 0.2) < 0.02,
    ),
    Claim(
        "Surrogates single out the true links of three oscillators.",
        ("network3/default/surrogates_triple/topology_exact",),
        "Exactly in {:.0%} of replicates",
        "90% or more",
        lambda exact: exact >= 0.9,
    ),
    Claim(
        "The changing topology of four oscillators is detected reliably.",
        ("network4/default/paper_triple/topology_f1",),
        "F1 {:.3f}",
        "0.95 or more",
        lambda f1: f1 >= 0.95,
    ),
)


def claims_table(summary: pd.DataFrame) -> list[Table]:
    """``summary`` must hold the built-in scenarios and methods only, as they are shipped."""
    keys = summary[["scenario", "variant", "method", "metric"]].itertuples(index=False)
    values = {"/".join(key): value for key, value in zip(keys, summary["value"], strict=True) if pd.notna(value)}
    rows = []
    for claim in CLAIMS:
        if all(key in values for key in claim.scores):
            scores = [values[key] for key in claim.scores]
            rows.append([claim.text, claim.figure.format(*scores), claim.test, "yes" if claim.holds(*scores) else "no"])
    return [("The paper's claims", ["Claim", "This run", "Needed", "Holds as printed"], rows)] if rows else []
