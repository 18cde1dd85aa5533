"""What can be wrong with a window, and how to tell the user."""

import enum
import warnings
from collections.abc import Sequence
from functools import reduce
from operator import or_

from ...common.checks import InferenceWarning


class Flag(enum.Flag):
    MISSING = enum.auto()
    GAPS = enum.auto()
    FAILED = enum.auto()
    UNIDENTIFIABLE = enum.auto()
    NOISELESS = enum.auto()
    SHORT = enum.auto()
    UNDERSAMPLED = enum.auto()
    BACKWARD = enum.auto()
    CORRELATED_RESIDUALS = enum.auto()
    OVERLAP = enum.auto()
    WEAK_EVIDENCE = enum.auto()
    NO_MAP = enum.auto()
    SWEEP = enum.auto()
    SLOW = enum.auto()
    JUMPS = enum.auto()
    CROSSTALK = enum.auto()
    PER_CYCLE = enum.auto()
    ONE_SIDEBAND = enum.auto()
    COMMON_INPUT = enum.auto()
    UNLOCKED = enum.auto()
    NO_GAIN = enum.auto()
    COPY = enum.auto()
    EVOKED = enum.auto()
    ONE_CHANNEL = enum.auto()
    NO_FACTORS = enum.auto()
    OFFSET = enum.auto()
    OWN_RHYTHM = enum.auto()
    UNCALIBRATED = enum.auto()
    APPARENT = enum.auto()
    PROTOPHASE = enum.auto()

    @property
    def text(self) -> str:
        """The flags as they stand in tables: ``unidentifiable;short``, or nothing."""
        return ";".join(str(flag.name).lower() for flag in self)


NO_ACTION = Flag.GAPS | Flag.PER_CYCLE | Flag.CORRELATED_RESIDUALS
"""The estimates allow for these, and the user can do nothing about them."""
ADVICE = {
    Flag.MISSING: "Most of the window is missing or was left out, and the rest holds under two cycles, so there is "
    "no estimate.",
    Flag.GAPS: "Part of the window is missing or was left out, and the estimate rests on the rest.",
    Flag.FAILED: "The fit did not converge, so there is no estimate. Take a longer window or a "
    "lower order, and check that no column repeats another.",
    Flag.UNIDENTIFIABLE: "The data cannot tell the terms apart: the phases are locked, or too close in "
    "frequency for this window. Natural frequency, strength and direction are not reliable, and the links "
    "concerned have no p-value from this window; the mean frequency still holds. For a locked pair, "
    "the gains say which follows which.",
    Flag.NOISELESS: "A phase has no measurable noise, so there are no intervals or p-values. If it is a stimulus, "
    "name it as a driver.",
    Flag.SHORT: "The window holds under two cycles of an oscillator, or under ten samples a term. "
    "Estimates are biased and intervals too narrow; take a longer window.",
    Flag.UNDERSAMPLED: "The sampling is too slow for the fastest terms or for the noise, which biases the "
    "coefficients. Sample faster or lower the order.",
    Flag.BACKWARD: "A phase runs backward. Its sign is flipped, or it is sampled too slowly and aliased.",
    Flag.CORRELATED_RESIDUALS: "The noise is not white, as is usual for phases filtered from signals. "
    "Intervals and p-values allow for that. They describe the filtered phases, which lack any "
    "coupling too fast for the filter, and the noise intensity depends on the sampling rate.",
    Flag.OVERLAP: "Overlapping windows with propagation count data twice, so intervals are too narrow and "
    "p-values too small. Use propagation 'none', or a step of a whole window.",
    Flag.WEAK_EVIDENCE: "The verdict is locked, but the coupling that would hold the phases is not significant. "
    "Uncoupled oscillators of nearly equal frequency look like this too; take a longer window.",
    Flag.NO_MAP: "In many of the models that fit this window, the phases stall or run backward, so locking cannot be "
    "judged. p_sync rests on the other models; take a longer window or a lower order.",
    Flag.SWEEP: "A rate sweeps within the window, which this rule cannot follow. Its couplings are bent to fit the "
    "sweep, and have no p-value; take propagation 'auto', or a shorter window.",
    Flag.SLOW: "A term of the link goes through fewer than six of its own cycles in the window, which is too few to "
    "tell it from the smooth noise of filtered phases. It is left out of the p-value, and may inflate the strength. "
    "Take a longer window, or infer from the signals themselves.",
    Flag.JUMPS: "The target's filtered phase jumps, as it does where its signal fades. The p-value then rests only on "
    "the terms that do not hold that phase, and the strength may be inflated. Infer from the signals themselves.",
    Flag.CROSSTALK: "One signal holds a share of the other, as through volume conduction or a common reference, or as "
    "a breathing belt shows the pulse. That share was taken out, but it is large enough to explain the link, or to "
    "hide one.",
    Flag.PER_CYCLE: "The target is seen once a cycle, through events or spikes, so a coupling that acts on part of its "
    "cycle cannot be told from a weaker one that acts on all of it. The strength is the least that explains the data.",
    Flag.ONE_SIDEBAND: "The evidence for the link is a peak at the source's own frequency in the target's signal. "
    "A real coupling gives that, but so does a sensor that picks up the source with a delay. Rule that out before you "
    "quote the link.",
    Flag.COMMON_INPUT: "Both oscillators seem to follow a third rhythm that is not in the data, or their rates or "
    "amplitudes change together, as under one score or protocol. That alone makes links between them significant, so "
    "these may be false. Record the driver and give it as a further channel, or analyse a steady stretch.",
    Flag.UNLOCKED: "The pair does not keep step, so it has no gain. Read its coupling strength instead.",
    Flag.NO_GAIN: "The pair keeps step, but its gain cannot be measured: the record is too short, the phases are "
    "filtered or noiseless, or a deviation is gone within about a cycle.",
    Flag.COPY: "One phase is a delayed copy of the other, as when two sensors record one oscillator. Neither leads.",
    Flag.EVOKED: "The link is as strong between different trials, so a response that the stimulus evokes in both "
    "channels may explain it. It does not count as significant.",
    Flag.ONE_CHANNEL: "Both rhythms are from one channel, in which a pull of the faster on the slower looks like the "
    "reverse. That link has no estimate, and the pair has no direction. Nor can locking be told from harmonics.",
    Flag.NO_FACTORS: "The coupling function is not a response times a forcing, so it has no phase response curve. "
    "Look at the whole function instead.",
    Flag.OFFSET: "The pulses come too closely and too evenly for the natural rate to be seen between them. The shape "
    "of the response curve holds, but it is drawn about its own mean.",
    Flag.OWN_RHYTHM: "The source explains the target as well when it is moved in time. A rhythm of the target's own at "
    "that rate would look the same, so the link does not count as significant. Record for longer, or let the "
    "source's rate vary.",
    Flag.UNCALIBRATED: "The record is too short, or the source too regular, for the test to be checked against the "
    "source moved in time, or the propagation is not 'auto'. The p-value then rests on the model of the noise, and a "
    "rhythm of the target's own at the very rate of the source would pass for a link.",
    Flag.APPARENT: "The target is more than a phase. A force also moves it off its cycle, where it is ahead of or "
    "behind where it looks, and these data do not say by how much. The link, its p-value and its slow_strength hold. "
    "The strength, its interval and the coupling function may be wrong by a factor of two or more. All the variables "
    "of the target, given as its states, fix them if it keeps near one cycle.",
    Flag.PROTOPHASE: "A phase advances unevenly round its cycle, as the angle of two variables does. It was "
    "transformed to advance evenly, which gives the right natural frequency, and the terms are those of the new "
    "phase. If you have the variables, give them as states instead.",
}


def describe(flags: Sequence[Flag]) -> list[str]:
    """One line for each flag that occurs, with its count and what to do."""
    counts = {flag: sum(flag in raised for raised in flags) for flag in reduce(or_, flags, Flag(0))}
    return [f"{flag.text} in {n} of {len(flags)} windows. {ADVICE[flag]}" for flag, n in counts.items()]


def warn_of(*problems: Sequence[str], helpers: int = 0) -> None:
    """Warn the caller of the public function that called this, once for each list of lines that is not empty.

    So many ``helpers`` lie between that function and this one.
    """
    for lines in filter(None, problems):
        warnings.warn("\n".join(lines), InferenceWarning, stacklevel=3 + helpers)
