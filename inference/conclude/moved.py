"""The variance of a sum of cells, over all the moves of its source in time.

Moving the source turns what each cell adds to the estimate of a wave, by the phase that the source gains there. So that
variance follows from the source's autocorrelation, and no move has to be fitted.

A link that acts for a while is lost in that sum among the noise of all other cells. Its best stretch is therefore
set against the best stretch of each move.
"""

import numpy as np
from scipy.fft import fft, ifft, next_fast_len

from ...common.arrays import Floats

FEWEST_MOVES, MOVES = 20, 200
PARTS = 256
"""The most into which the record is cut, to make its stretches."""


class MovedSource:
    """``turns`` is the source's part of each wave as a point on the unit circle, or 0 where it is not known.

    Arrays have the shape (cells, waves). A ``reach`` is the number of cells that one sum holds. If there are several,
    the results have a row for each.
    """

    def __init__(self, turns: np.ndarray) -> None:
        self._size, turns = next_fast_len(2 * len(turns)) or 0, turns.T
        self._lags = np.abs(np.fft.fftfreq(self._size, 1 / self._size))
        self._memory = self._lagged(turns) / np.maximum(np.count_nonzero(turns, axis=1, keepdims=True), 1)
        self._turns = np.where(turns == 0, 1, turns)

    def variance(self, scores: np.ndarray, reach: Floats | float) -> Floats:
        return np.maximum(np.real(self._kernel(reach) * self._lagged(scores.T * self._turns.conj())).sum(axis=-1), 0)

    def under_the_model(self, shares: Floats, reach: Floats | float) -> tuple[Floats, Floats]:
        """The mean and Satterthwaite's degrees of freedom of that variance, for independent real scores.

        Their variances are the ``shares``, which add up to 1, and their sum has been taken out.
        """
        kernel, turns = self._kernel(reach), self._turns
        near = np.asarray(ifft(self._spectrum(kernel) * self._spectrum(shares * turns)))[..., : len(shares)]
        near = np.real(near * turns.conj())
        fitted = near @ shares
        squares = kernel * (kernel.conj() * self._lagged(shares) + kernel * self._lagged(shares * turns.conj() ** 2))
        squares = np.real(squares).sum(axis=-1) / 2 + fitted**2 - 2 * near**2 @ shares
        mean = np.maximum(1 - fitted, 1e-9)
        return mean, np.maximum(mean**2 / np.maximum(squares, 1e-18), 1)

    def _kernel(self, reach: Floats | float) -> np.ndarray:
        kernel = self._memory * np.maximum(1 - self._lags / np.asarray(reach)[..., None, None], 0)
        kernel[..., 0] = 1
        return kernel

    def _spectrum(self, values: np.ndarray) -> np.ndarray:
        return np.asarray(fft(values, self._size))

    def _lagged(self, values: np.ndarray) -> np.ndarray:
        """The sum of the products at each lag."""
        spectrum = self._spectrum(values)
        return np.asarray(ifft(np.real(spectrum) ** 2 + np.imag(spectrum) ** 2))


def chance_for_a_while(turns: np.ndarray, scores: np.ndarray, shares: Floats, shortest: float) -> float:
    """That the best wave and stretch at the true timing beat those of every move, if they do. It is 1 if they do not.

    The arrays are those of `MovedSource`, and a stretch has at least ``shortest`` cells, or else all of them.
    """
    count, known = len(turns), turns != 0
    # The source runs on through its gaps and from its end into its start, so that no move gives it a jump.
    step, cells = np.exp(1j * np.angle((turns[1:] * turns[:-1].conj()).sum(axis=0))), np.arange(count)[:, None]
    last = np.maximum.accumulate(np.where(known, cells, known.argmax(axis=0)))
    turns = np.take_along_axis(turns, last, 0) * step ** (cells - last)
    twice, of_target = np.vstack([turns, turns * turns[-1] * step * turns[0].conj()]), scores * turns.conj()

    edges = np.unique(np.linspace(0, count, PARTS + 1).astype(np.intp))
    parts = len(edges) - 1
    lengths = np.ceil(parts / 2.0 ** np.arange(max(np.log2(min(count / shortest, parts)), 0) + 1e-9)).astype(np.intp)
    starts, ends = np.hstack([np.arange(parts - length + 1) + np.array([[0], [length]]) for length in lengths])
    running = np.append(0, np.cumsum(shares))[edges]
    # A stretch that is mostly a gap gets the variance of half a sound one.
    variances = np.maximum(running[ends] - running[starts], (ends - starts) / parts / 2)[:, None]

    def best(move: int) -> float:
        sums = np.cumsum(np.add.reduceat(of_target * twice[move : move + count], edges[:-1]), axis=0)
        sums = np.vstack([0 * sums[0], sums])
        return (np.abs(sums[ends] - sums[starts]) ** 2 / variances).max()

    true, moves = best(0), np.unique(np.arange(MOVES) * count // MOVES)[1:]
    return 1 / (len(moves) + 1) if count >= FEWEST_MOVES and all(best(move) < true for move in moves) else 1.0
