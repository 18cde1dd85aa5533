"""The variance of a sum of cells, over all the moves of its source in time.

Moving the source turns what each cell adds to the estimate of a wave, by the phase that the source gains there. So that
variance follows from the source's autocorrelation, and no move has to be fitted.
"""

import numpy as np

from ...common.arrays import Floats


class MovedSource:
    """``turns`` is the source's part of each wave as a point on the unit circle, or 0 where it is not known.

    Arrays have the shape (cells, waves). A ``reach`` is the number of cells that one sum holds.
    """

    def __init__(self, turns: np.ndarray) -> None:
        self._size = 1 << (2 * len(turns) - 1).bit_length()
        self._lags = np.abs(np.fft.fftfreq(self._size, 1 / self._size))[:, None]
        self._memory = self._lagged(turns) / np.maximum(np.count_nonzero(turns, axis=0), 1)
        self._turns = np.where(turns == 0, 1, turns)

    def variance(self, scores: np.ndarray, reach: float) -> Floats:
        return np.maximum(np.real(self._kernel(reach) * self._lagged(scores * self._turns.conj())).sum(axis=0), 0)

    def under_the_model(self, shares: Floats, reach: float) -> tuple[Floats, Floats]:
        """The mean and Satterthwaite's degrees of freedom of that variance, for independent real scores.

        Their variances are the ``shares``, which add up to 1, and their sum has been taken out.
        """
        kernel, turns, shares = self._kernel(reach), self._turns, shares[:, None]
        near = np.fft.ifft(self._spectrum(kernel) * self._spectrum(shares * turns), axis=0)[: len(turns)]
        near = (near * turns.conj()).real
        fitted = (shares * near).sum(axis=0)
        squares = np.abs(kernel) ** 2 * self._lagged(shares) + kernel**2 * self._lagged(shares * turns.conj() ** 2)
        squares = np.real(squares).sum(axis=0) / 2 + fitted**2 - 2 * (shares * near**2).sum(axis=0)
        mean = np.maximum(1 - fitted, 1e-9)
        return mean, np.maximum(mean**2 / np.maximum(squares, 1e-18), 1)

    def _kernel(self, reach: float) -> np.ndarray:
        return np.where(self._lags == 0, 1, self._memory * np.maximum(1 - self._lags / reach, 0))

    def _spectrum(self, values: np.ndarray) -> np.ndarray:
        return np.fft.fft(values, self._size, axis=0)

    def _lagged(self, values: np.ndarray) -> np.ndarray:
        """The sum of the products at each lag."""
        return np.fft.ifft(np.abs(self._spectrum(values)) ** 2, axis=0)
