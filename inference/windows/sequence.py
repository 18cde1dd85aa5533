"""Windows in sequence, each with its prior from the one before."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats
from ..checks import InputError, one_of
from ..flags import Flag
from ..model.basis import Basis
from ..propagation import build_rules, next_prior
from ..propagation.rule import Rule
from ..settings import Settings
from ..solver.posterior import Posterior
from ..solver.samples import Samples, take_samples
from ..solver.sums import Recipe, recipe_for
from ..solver.window import infer_window, no_result
from .result import WindowResult, joined

MAX_RESULT_BYTES = 2e9
MAX_JOINT = 4000
SMALL_NETWORK, SMALL_BASIS = 6, 1000


@dataclass(frozen=True)
class _Part:
    """Equations that are solved together, and the last window that gave them a posterior."""

    basis: Basis
    recipe: Recipe | None
    rule: Rule
    last: tuple[int, Posterior] | None = None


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
    """Cuts blocks of samples into windows. Between blocks it keeps one posterior and under one window."""

    def __init__(self, settings: Settings, names: tuple[str, ...], basis: Basis) -> None:
        self._settings, self._names = settings, names
        bases = split(basis, settings.solver)
        needed = basis.longest + bases[0].size + 2
        if settings.length < needed:
            raise InputError(
                f"a window of {settings.window:g} s holds {settings.length} samples at {settings.fs:g} Hz, "
                f"but {basis.longest} terms an equation need at least {needed}; "
                "take a longer window, a lower order or basis 'auto'"
            )
        rules = build_rules(settings, basis, names, [len(part.terms) for part in bases])
        self._parts = [_Part(part, recipe_for(part), rule) for part, rule in zip(bases, rules, strict=True)]
        self._kept = np.empty((0, len(names)))
        self._seen = 0
        self._done = 0

    def feed(self, block: Floats) -> tuple[Floats, list[WindowResult]]:
        """The centres and results of the windows that ``block`` completes. An error leaves the sequence as it was."""
        length, stride, fs = self._settings.length, self._settings.stride, self._settings.fs
        data = np.concatenate([self._kept, block]) if len(self._kept) else block
        seen = self._seen + len(block)
        offset = seen - len(data)
        windows = range(self._done, max(self._done, (seen - length) // stride + 1))
        refuse_too_large([part.basis for part in self._parts], len(windows))
        results, parts = [], self._parts
        for index in windows:
            phases = data[index * stride - offset :][:length]
            samples = take_samples(phases, 1 / fs, self._names)
            found = [self._infer(part, samples, index) for part in parts]
            results.append(joined([result for result, _ in found]))
            parts = [part for _, part in found]
        self._kept = data[windows.stop * stride - offset :].copy()
        self._seen, self._done, self._parts = seen, windows.stop, parts
        return (np.array(windows) * stride + length / 2) / fs, results

    def _infer(self, part: _Part, samples: Samples | None, index: int) -> tuple[WindowResult, _Part]:
        if samples is None:
            return no_result(part.basis, Flag.MISSING), part
        prior = next_prior(part.rule, part.last[1], index - part.last[0]) if part.last else None
        result, posterior = infer_window(
            samples.of(part.basis.targets), part.basis, part.recipe, prior, self._settings.means_only
        )
        if prior and self._settings.stride < self._settings.length:
            result = replace(result, flags=tuple(flags | Flag.OVERLAP for flags in result.flags))
        return result, replace(part, last=(index, posterior)) if posterior else part
