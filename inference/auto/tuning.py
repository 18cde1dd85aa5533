"""Every constant of the model behind ``auto``. docs/auto.md says where each one acts."""

from dataclasses import dataclass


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
    weigh_together: bool = False
    """Whether a term's evidence is taken with the others integrated out, and not held at their estimates."""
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
    """If a walk and a trend both fall this far below a constant, the costlier paths are not tried."""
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
    """The most rounds of choosing each path and smoothing all together."""
    large_network: int = 30
    """The many equations of a larger network get one round each, to save time."""
    mean_power: float = 0.85
    """The odds are raised to this when the models' means are averaged, since none is quite true."""
    rival_power: float = 0.3
    """The same for their variances. A lower power widens the intervals."""
    min_rival_weight: float = 0.15
    """A rival path with less weight than this, beside the best one's 1, is left out of the average."""
    locking_shrinkage: float = 1.2
    """For the verdict on locking, a term of z standard errors keeps the share 1 − this/z² of its estimate."""
    hidden_share: float = 0.25
    """The share of their variance that terms shrunk to zero may hide in a strength's upper limit."""


FOR_INDEPENDENT_ERRORS = Tuning()
FOR_NETWORKS = Tuning(weigh_together=True)
"""Sources that keep step with each other can stand in for one another."""
FOR_ENTANGLED_ERRORS = Tuning(weigh_together=True, hidden_share=0.05, rival_power=0.6)
"""For signals and events. Their fast terms are known far less well than their slow ones, and would set every limit."""


def tuning_for(entangled: bool, size: int) -> Tuning:
    return FOR_ENTANGLED_ERRORS if entangled else FOR_NETWORKS if size > 2 else FOR_INDEPENDENT_ERRORS
