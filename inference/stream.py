"""Inference on data that arrive block by block."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .checks import InputError, named_phases
from .fit import Fit
from .flags import warn_of
from .model.basis import BasisChoice
from .model.ratios import RatioChoice
from .sequence import WindowSequence
from .settings import Settings


class Stream:
    """The inference of `infer`, fed in blocks of any size, in constant memory and with the same result.

    The arguments are those of `infer`.

    Examples
    --------
    >>> import numpy as np
    >>> from phasebench.inference import Stream
    >>> noise = np.random.default_rng(1).normal(scale=0.01, size=(5000, 2))
    >>> phases = np.cumsum(2 * np.pi * np.array([1.1, 2.7]) / 50 + noise, axis=0)
    >>> stream = Stream(fs=50)
    >>> [stream.feed(block).times.tolist() for block in np.split(phases, 4)]
    [[], [25.0], [], [75.0]]
    """

    def __init__(
        self,
        fs: float,
        window: float = 50.0,
        step: float | None = None,
        order: int = 2,
        propagation: str = "paper",
        pw: float = 0.2,
        *,
        basis: BasisChoice = "pairwise",
        diffusion: ArrayLike | None = None,
        varying: Sequence[str] | None = None,
        ratios: RatioChoice | None = None,
    ) -> None:
        self._settings = Settings(fs, window, step, order, propagation, pw, basis, diffusion, varying, ratios)
        self._sequence: WindowSequence | None = None

    def feed(self, phases: ArrayLike | pd.DataFrame) -> Fit:
        """Take the next samples, shape (samples, oscillators), and return the windows they complete.

        The fit has no rows if they complete none. The stream does not keep past results.
        """
        values, names = named_phases(phases)
        if np.ndim(phases) != 2:  # One sample of several oscillators would pass for several of one.
            raise InputError(f"a block must have shape (samples, oscillators), not {np.shape(phases)}")
        if self._sequence is None:
            self._sequence = WindowSequence(self._settings, names)
        elif names != self._sequence.names:
            raise InputError(f"this block has columns {names}, but the first had {self._sequence.names}")
        fit = self._sequence.feed(values)
        warn_of(fit._flags)
        return fit
