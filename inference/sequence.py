"""Windows in sequence, each with its prior from the one before."""

from dataclasses import replace

import numpy as np

from .arrays import Floats
from .checks import InputError
from .fit import Fit
from .flags import Flag
from .model.basis import build_basis, with_resonances
from .model.ratios import resonances
from .propagation import build_rule, next_prior
from .settings import Settings
from .solver.posterior import Posterior
from .solver.samples import take_samples
from .solver.sums import recipe_for
from .solver.window import WindowResult, infer_window, no_result

MAX_RESULT_BYTES = 2e9


class WindowSequence:
    """Cuts blocks of samples into windows. Between blocks it keeps one posterior and under one window."""

    def __init__(self, settings: Settings, names: tuple[str, ...]) -> None:
        self.names = names
        self._settings = settings
        basis = build_basis(settings.basis, names, int(settings.order))
        if settings.ratios is not None:
            basis = with_resonances(basis, resonances(settings.ratios, names))
        self._basis = basis
        needed = basis.longest + basis.size + 2
        if settings.length < needed:
            raise InputError(
                f"a window of {settings.window:g} s holds {settings.length} samples at {settings.fs:g} Hz, "
                f"but {basis.longest} terms an equation need at least {needed}; "
                "take a longer window or a lower order"
            )
        self._rule = build_rule(settings, basis, names)
        self._recipe = recipe_for(basis)
        self._kept = np.empty((0, len(names)))
        self._seen = 0
        self._done = 0
        self._last: tuple[int, Posterior] | None = None

    def feed(self, block: Floats) -> Fit:
        """The windows that ``block`` completes. After an error the sequence is as it was before."""
        length, stride, fs = self._settings.length, self._settings.stride, self._settings.fs
        data = np.concatenate([self._kept, block]) if len(self._kept) else block
        seen = self._seen + len(block)
        offset = seen - len(data)
        windows = range(self._done, max(self._done, (seen - length) // stride + 1))
        self._refuse_too_large(len(windows))
        results, last = [], self._last
        for index in windows:
            start = index * stride - offset
            result, posterior = self._infer(data[start : start + length], index, last)
            results.append(result)
            last = (index, posterior) if posterior else last
        self._kept = data[windows.stop * stride - offset :].copy()
        self._seen, self._done, self._last = seen, windows.stop, last
        times = (np.array(windows) * stride + length / 2) / fs
        return Fit(self.names, self._basis, times, length / fs, results, self._settings.ratios)

    def _infer(
        self, phases: Floats, index: int, last: tuple[int, Posterior] | None
    ) -> tuple[WindowResult, Posterior | None]:
        if not np.isfinite(phases).all():
            return no_result(self._basis, Flag.MISSING), None
        samples = take_samples(phases, 1 / self._settings.fs, self.names)
        prior = next_prior(self._rule, last[1], index - last[0]) if last else None
        result, posterior = infer_window(samples, self._basis, self._recipe, prior)
        if prior and self._settings.stride < self._settings.length:
            result = replace(result, flags=result.flags | Flag.OVERLAP)
        return result, posterior

    def _refuse_too_large(self, windows: int) -> None:
        size = 8 * windows * len(self._basis.terms) ** 2
        if size > MAX_RESULT_BYTES:
            raise InputError(
                f"the posteriors of {windows:,} windows would take {size / 1e9:.1f} GB and the limit is "
                f"{MAX_RESULT_BYTES / 1e9:g} GB; take a longer step, or feed a Stream in smaller blocks"
            )
