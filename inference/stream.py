"""Inference on data that arrive block by block."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..common.checks import InputError, named_phases
from ..common.threads import threads_for
from .conclude.estimates import Estimates
from .model.families import BasisChoice, Order
from .model.flags import describe, warn_of
from .model.ratios import RatioChoice
from .model.settings import Options
from .observe.phases.likelihood import PhaseLikelihood
from .observe.selection import ChosenBasis, choose_basis
from .show.fit import Fit
from .track.trackers import Tracker, start_tracker


class Stream:
    """The inference of `infer`, fed in blocks of any size, in constant memory and with the same result.

    The arguments are those of `infer`. A network needs a ``basis`` other than ``"auto"``. A stream cannot look
    ahead, so for it the propagation ``"auto"`` means ``"forward"``.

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
        order: Order = 2,
        propagation: str = "forward",
        pw: float = 0.2,
        *,
        basis: BasisChoice = "auto",
        diffusion: ArrayLike | None = None,
        varying: Sequence[str] | None = None,
        ratios: RatioChoice | None = None,
        absent: Sequence[tuple[str, str]] | None = None,
        solver: str = "auto",
    ) -> None:
        options = Options(window, step, order, propagation, pw, basis, diffusion, varying, ratios, absent, solver)
        self._settings = options.settled(fs, window)
        self._started: tuple[tuple[str, ...], ChosenBasis, Tracker] | None = None
        self._kept, self._seen = np.empty((0, 0)), 0

    def feed(self, phases: ArrayLike | pd.DataFrame) -> Fit:
        """Take the next samples, shape (samples, oscillators), and return the windows they complete.

        The fit has no rows if they complete none. The stream does not keep past results.
        """
        values, names = named_phases(phases)
        if np.ndim(phases) != 2:  # One sample of several oscillators would pass for several of one.
            raise InputError(f"a block must have shape (samples, oscillators), not {np.shape(phases)}")
        if self._started is None:
            chosen = choose_basis(self._settings, names, None)
            self._started = names, chosen, start_tracker(self._settings, names, chosen.basis, live=True)
        first, chosen, tracker = self._started
        if names != first:
            raise InputError(f"this block has columns {names}, but the first had {first}")
        data = np.concatenate([self._kept, values]) if len(self._kept) else values
        start = self._seen - len(self._kept)
        with threads_for(len(names)):
            rows = tracker.advance(PhaseLikelihood(data, self._settings.fs, names, self._settings.tuning), start)
        estimates = Estimates(names, self._settings, chosen, rows)
        self._kept, self._seen = data[tracker.needed_from - start :].copy(), self._seen + len(values)
        warn_of(describe(estimates.flags))
        return Fit(estimates)
