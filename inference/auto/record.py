"""From windows fitted on their own to the smoothed estimates of a whole record, or of its recent past."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Floats
from ..flags import Flag
from ..model.basis import Basis
from ..windows.result import Blocks, WindowResult
from .equation import track
from .observations import block_sums, window_observations

BLOCK_CYCLES, MIN_BLOCK = 8, 100
MAX_BLOCK_VALUES = 3e7
COLOURED_SHARE = 1 / 3
SWEEPS, LARGE_NETWORK = 3, 30
"""The many equations of a larger network get one sweep each, to save time."""


def smoothed(
    phases: Floats, fs: float, basis: Basis, windows: Sequence[WindowResult], length: int, times: Floats
) -> list[WindowResult]:
    """A result at each of ``times``. ``windows`` are fits with no propagation, ``length`` samples each, end to end.

    Each result keeps the noise, mean rates and flags of the window that holds it, and that window as ``alone``.
    """
    holders = [windows[k] for k in np.minimum(times * fs // length, len(windows) - 1).astype(int)]
    good = [window for window in windows if np.isfinite(window.covariance.diagonal()).all()]
    if not good:  # Noiseless phases need no smoothing.
        return holders
    offsets = np.median([window.mean_velocity for window in good], axis=0)
    coloured = (
        np.mean([[Flag.CORRELATED_RESIDUALS in flags for flags in w.flags] for w in good], axis=0) > COLOURED_SHARE
    )
    block = _block_length(len(phases), fs, offsets, basis)
    sums = [] if coloured.all() else block_sums(phases, 1 / fs, basis, block, offsets, _noise_shares(good))
    means, covariances, kinds = [], [], []
    for i, terms in enumerate(basis.equations):
        if coloured[i]:
            source, size = window_observations(windows, np.flatnonzero(basis.equation == i), offsets[i]), length
        else:
            source, size = sums[i], block
        tracked = track(source, terms, float(np.max(offsets**2)) + 1e-6, SWEEPS if basis.size <= LARGE_NETWORK else 1)
        mean, covariance = tracked.at(times * fs / size - 0.5)
        mean[:, 0] += offsets[i]
        means.append(mean)
        covariances.append(covariance)
        kinds += tracked.kinds
    results = []
    for row, (holder, mean) in enumerate(zip(holders, np.hstack(means), strict=True)):
        blocks = Blocks(tuple(covariance[row] for covariance in covariances))
        usable = np.isfinite(holder.covariance.diagonal()).all()
        results.append(
            replace(holder, mean=mean, dynamics=mean, covariance=blocks, alone=holder, paths=kinds)
            if usable
            else holder
        )
    return results


def _block_length(samples: int, fs: float, velocities: Floats, basis: Basis) -> int:
    cycle = 2 * np.pi * fs / max(float(np.median(np.abs(velocities))), 1e-9)
    affordable = samples * sum(len(equation) ** 2 for equation in basis.equations) / MAX_BLOCK_VALUES
    return int(max(min(max(BLOCK_CYCLES * cycle, MIN_BLOCK), samples / 8), affordable, 1))


def _noise_shares(windows: Sequence[WindowResult]) -> Floats:
    noise = np.nan_to_num(np.median([window.noise for window in windows], axis=0))
    return noise / noise.diagonal()[:, None]
