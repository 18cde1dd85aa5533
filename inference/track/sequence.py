"""The tracker of the published rules: windows in sequence, each with its prior from the one before."""

from dataclasses import dataclass, replace

import numpy as np

from ...common.checks import InputError, one_of
from ...common.progress import counted
from ..model.basis import Basis
from ..model.flags import Flag
from ..model.settings import Settings
from ..observe.likelihood import Likelihood, Window
from ..observe.phases.posterior import Gaussian
from ..observe.windows import WindowResult, joined
from .diffusion import Rule, build_rules, next_prior
from .rows import Rows

MAX_RESULT_BYTES = 2e9
MAX_JOINT = 4000
SMALL_NETWORK, SMALL_BASIS = 6, 1000


@dataclass(frozen=True)
class _Part:
    """Equations that are solved together, and the last window that gave them a posterior."""

    basis: Basis
    rule: Rule
    last: tuple[int, Gaussian] | None = None


def split(basis: Basis, solver: str) -> list[Basis]:
    """All equations together, or each on its own."""
    count = len(basis.terms)
    small = basis.size <= 2 or (basis.size <= SMALL_NETWORK and count <= SMALL_BASIS)
    if not one_of("solver", solver, {"auto": small and count <= MAX_JOINT, "joint": True, "per_target": False}):
        return [Basis((equation,), (i,)) for i, equation in enumerate(basis.equations)]
    if count > MAX_JOINT:
        raise InputError(
            f"the joint solver takes {MAX_JOINT:,} coefficients and this basis has {count:,}; take solver 'per_target'"
        )
    return [basis]


def refuse_too_large(parts: list[Basis], windows: int) -> None:
    size = 8 * windows * sum(len(part.terms) ** 2 for part in parts)
    if size > MAX_RESULT_BYTES:
        raise InputError(
            f"the posteriors of {windows:,} windows would take {size / 1e9:.1f} GB and the limit is "
            f"{MAX_RESULT_BYTES / 1e9:g} GB; take a longer step or a smaller basis, or feed a Stream in smaller blocks"
        )


class WindowSequence:
    """Between calls it keeps one posterior for each group of equations.

    The published rules hold every coefficient constant within a window. Other trackers may let the rate sweep.
    """

    def __init__(self, settings: Settings, names: tuple[str, ...], basis: Basis, may_sweep: bool = False) -> None:
        self._settings, self._basis, self._may_sweep = settings, basis, may_sweep
        bases = split(basis, "per_target" if settings.drivers else settings.solver)
        needed = basis.longest + bases[0].size + 2
        if settings.length < needed:
            raise InputError(
                f"a window of {settings.window:g} s holds {settings.length} samples at {settings.fs:g} Hz, "
                f"but {basis.longest} terms an equation need at least {needed}; "
                "take a longer window, a lower order or basis 'auto'"
            )
        rules = build_rules(settings, basis, names, [len(part.terms) for part in bases])
        self._parts = [_Part(part, rule) for part, rule in zip(bases, rules, strict=True)]
        self._done = 0

    @property
    def needed_from(self) -> int:
        return self._done * self._settings.stride

    def advance(self, data: Likelihood, first: int) -> Rows:
        length, stride, fs = self._settings.length, self._settings.stride, self._settings.fs
        windows = range(self._done, max(self._done, (first + len(data) - length) // stride + 1))
        refuse_too_large([part.basis for part in self._parts], len(windows))
        results, parts = [], self._parts
        for index in counted(windows, "Fitting windows"):
            window = data.window(index * stride - first, length, self._may_sweep)
            updates = [self._infer(part, window, index) for part in parts]
            results.append(joined([result for result, _ in updates]))
            parts = [part for _, part in updates]
        self._done, self._parts = windows.stop, parts
        times = (np.array(windows) * stride + length / 2) / fs
        return Rows(self._basis, times, times - length / fs / 2, results)

    def _infer(self, part: _Part, window: Window, index: int) -> tuple[WindowResult, _Part]:
        prior = next_prior(part.rule, part.last[1], index - part.last[0]) if part.last else None
        result, posterior = window.update(part.basis, prior)
        if prior and self._settings.stride < self._settings.length and Flag.MISSING not in result.flags[0]:
            result = replace(result, flags=tuple(flags | Flag.OVERLAP for flags in result.flags))
        return result, replace(part, last=(index, posterior)) if posterior else part
