"""The constants that were chosen by trial: those of ``auto``, of the test for a link, and of the likelihoods.

``python -m phasebench.evaluation.studies.ablation`` measures what each device earns. None of this is public.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any


@dataclass(frozen=True)
class Tuning:
    """The defaults were chosen on seed 1000 of the time-varying scenarios. Choose others on a seed you do not report.

    Odds are prior odds, and a cost is in natural logarithms of odds.
    """

    # Blocks, within which the coefficients are constant.
    block_cycles: float = 8
    """Cycles of the median oscillator in a block. Fewer follow faster change, and cost more time."""
    min_block_samples: int = 100
    """So that a block can estimate its own noise."""
    min_blocks: int = 8
    """A short record gets shorter blocks, so that it has this many."""
    max_block_values: float = 3e7
    """Numbers held for all blocks together, at 8 bytes each. A long record of a large basis gets longer blocks."""
    forward_windows: int = 20
    """Windows that the forward form keeps. More follow slow change better, and each costs time at every step."""

    # Whether a term is there.
    slab_odds: float = 0.1
    """That a term is not zero. Lower odds give fewer false terms, and shrink more weak ones away."""
    slab_variance: float = 25.0
    """Of a term that is there, in squared standard errors of its mean over the record."""
    min_kept: float = 0.1
    """The share of its estimate that even a term with no evidence keeps."""
    weigh_together: bool = True
    """Whether, in networks and from signals, a term's evidence is taken with the others integrated out and not held."""
    axis_stretches: int = 12
    """The record is cut into this many to find the mix of each wave's sine and cosine that holds the coupling."""
    together_evidence: float = 10.0
    """The χ² over the record from which a wave may be turned together with the others of its link."""
    together_scatter: float = 1.3
    """The variance between stretches, over that of noise, that those waves may show beside their common course."""
    shrunk_reach: float = 1.0
    """A term's variance gains this share of the square of the distance by which it was shrunk."""

    # Whether it changes, and how.
    frequency_odds: float = 0.15
    """That a frequency changes."""
    term_odds: float = 0.1
    """That a term which is there changes. Higher odds follow weak change, and more noise with it."""
    walk_odds: float = 0.4
    """Of a rough path, given that there is change. Raise it for parameters that wander."""
    trend_odds: float = 0.5
    """Of a smooth path."""
    swing_odds: float = 1.0
    """Of a smooth path that comes back to a level."""
    steps_odds: float = 1.0
    """Of level stretches between jumps."""
    hopeless: float = 5.0
    """If a walk and a trend both fall this far below a constant, no change is considered."""
    spread_stretches: int = 8
    """The record is cut into this many to judge how far a path may lie from its mean."""

    # Courses of a definite shape, which join the final average.
    shaped_odds: float = -1.5
    """The log odds that a Gaussian path must have against a constant for these to be tried."""
    cycle_odds: float = 0.3
    """Of each course that repeats itself: a sine, one with a second harmonic, and one of any shape."""
    second_harmonic: float = 0.05
    """The prior variance of that second harmonic, over that of the first."""
    piece_odds: tuple[float, float, float] = (1.0, 2.0, 1.0)
    """Of steps, of ramps and of bursts."""
    piece_variances: tuple[float, float, float] = (1.5, 12.0, 8.0)
    """Of a piece's level, a line's rise and an arch's height, over the variance of the whole course."""
    resting_evidence: float = 2.5
    """A term's resting level is 0 unless it is this many standard errors from that."""
    piece_cells: int = 400
    """A longer record's blocks are joined into this many for these models, whose cost grows with its square."""

    # The grids over which each kind of path is averaged. Finer ones cost time in proportion.
    memories: int = 16
    """Values of the memory of a walk or a trend, which is about the number of blocks that it averages."""
    memory_range: tuple[float, float] = (0.5, 400.0)
    """In blocks. The longest is also at most half of the record."""
    swing_periods: int = 24
    """Values of the time that a swing takes for one radian, up to the longest memory."""
    fastest_swing: float = 1.5
    """The least of those, in blocks."""
    swing_dampings: tuple[float, ...] = (1.0, 0.35, 0.12)
    """Damping ratios. A small one comes near to a sine."""
    swing_sizes: tuple[float, float, int] = (0.5, 5e4, 11)
    """The least, the largest and the number of a swing's variances, over that of an average across one radian."""
    jump_cost: float = 1.5
    """Of one jump, beside the cost of saying where it is. A lower cost finds smaller jumps, and false ones."""
    jump_slack: float = 2.5
    """A jump that falls short by less than this beyond its cost is tried, and must then prove itself."""
    max_jumps: int = 60
    """In one coefficient's path."""

    # Scatter from block to block that is not change, as the amplitude of a limit cycle causes.
    jitter_factor: float = 1.5
    """Times the measured excess. Jitter lasts into the next block, where differences miss part of it."""
    jitter_evidence: float = 2.0
    """Standard errors by which the excess must stand out."""
    jitter_blocks: int = 20
    """With fewer usable blocks, no jitter is estimated."""
    jitter_precision: float = 0.2
    """A block is usable if it has this share of the median precision."""
    jitter_cap: float = 20.0
    """Squared differences are capped at this many medians, so that a few jumps do not pass for jitter."""

    # Fitting, and what is reported.
    sweeps: int = 3
    """The most rounds of choosing each path and smoothing all together. A locked pair needs more than one."""
    large_network: int = 30
    """The many equations of a larger network get one round each, to save time."""
    rival_power: float = 0.3
    """The odds are raised to this when the models' variances are averaged, since none is quite true."""
    min_rival_weight: float = 0.15
    """A rival path with less weight than this, beside the best one's 1, is left out of the average."""
    hidden_share: float = 0.05
    """The share of their variance that terms shrunk to zero may hide in a strength's upper limit."""

    # The test for a link.
    refuting_level: float = 0.03
    """At which the source, moved in time, must refute the model's variance of a link for its own to be taken."""
    window_share: float = 0.1
    """Of the level, that a window's own test keeps where a link is also tested over the whole record."""
    path_share: float = 0.1
    """Of the level, that the test of the pooled record takes. The window's own test keeps the rest."""
    other_timings: float = 0.1
    """Of the level, that is kept for a link with another timing than the network's clear links share."""
    lingering: float = 2.5
    """χ² is divided by this for a phase difference that hardly turns, which seems pulled back even when it is free."""

    # The likelihoods.
    noise_prior_samples: float = 50
    """The weight with which the noise of a block of phases is drawn towards the median of all blocks."""
    uneven_noise: float = 0.04
    """A block's mean rate favours its quiet moments if the sizes of nearby steps correlate by this much."""
    whitens: bool = True
    """Whether a filter's prediction errors are cleared of what correlation is left in them."""
    weighs_by_phase: bool = True
    """Whether they are weighted by their variance at each place in the cycle."""
    follows_bouts: bool = True
    """Whether they are weighted by the size of those before them, and large ones count for less."""
    allows_dispersion: bool = True
    """Whether the sums count for less where the terms' scores scatter more than their variances say."""


_default = ContextVar("tuning", default=Tuning())  # noqa: B039 (it is frozen)


def default_tuning() -> Tuning:
    return _default.get()


@contextmanager
def tuned(**changes: Any) -> Iterator[None]:
    """Any fit that is started within it has these fields of `Tuning` changed, whichever public function starts it."""
    token = _default.set(replace(default_tuning(), **changes))
    try:
        yield
    finally:
        _default.reset(token)
