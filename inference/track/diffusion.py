"""How one window's posterior becomes the next one's prior: by a published rule, or by a matrix of the user's."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from ...common.arrays import Floats
from ...common.checks import InputError, real_array
from ...common.discovery import RULES, module
from ...common.terms import parse_terms
from ..model.basis import Basis
from ..model.settings import Settings
from ..observe.phases.posterior import Gaussian

Rule = Callable[[Gaussian], Floats | None]
"""From a posterior to Σ_diff, which is added to its covariance to give the next prior. None forgets all."""


def build_rules(settings: Settings, basis: Basis, names: Sequence[str], sizes: Sequence[int]) -> list[Rule]:
    """The rule for each group of equations that is solved together, with ``sizes`` coefficients each."""
    published = module(RULES, name := settings.propagation)
    rules: list[Rule] = [partial(published.diffusion, settings=settings)] * len(sizes)
    if settings.has_user_diffusion and not getattr(published, "DIFFUSES", True):
        raise InputError(f"propagation {name!r} has no diffusion, so it cannot go with diffusion or varying")
    if settings.diffusion is not None:
        shown = [size * (i not in settings.drivers) for i, size in enumerate(sizes)]  # A drive has no coefficients.
        rules = [partial(_fixed, block) for block in _checked_blocks(settings.diffusion, _slices(shown))]
    if settings.varying is None:
        return rules
    chosen = _chosen_coefficients(settings.varying, basis, names)
    return [partial(_only, chosen[part], rule) for rule, part in zip(rules, _slices(sizes), strict=True)]


def next_prior(rule: Rule, posterior: Gaussian, steps: int) -> Gaussian | None:
    """The prior ``steps`` windows after ``posterior``. Diffusion goes on through windows with no estimate."""
    diffusion = rule(posterior)
    if diffusion is None:
        return None
    return Gaussian(posterior.mean, posterior.covariance + steps * diffusion, correction=posterior.correction)


def _slices(sizes: Sequence[int]) -> list[slice]:
    return [slice(start, stop) for start, stop in pairwise(accumulate([0, *sizes]))]


def _fixed(matrix: Floats, posterior: Gaussian) -> Floats:
    """It makes the Kalman filter of coefficients that follow a random walk."""
    return matrix


def _only(chosen: Floats, rule: Rule, posterior: Gaussian) -> Floats | None:
    """Follows the coefficients where ``chosen`` is 1; the rest converge as constants would."""
    matrix = rule(posterior)
    return None if matrix is None else matrix * chosen * chosen[:, None]


def _checked_blocks(diffusion: Any, parts: list[slice]) -> list[Floats]:
    """Check a matrix, or a vector of variances, and cut it into the parts that are solved together."""
    count = parts[-1].stop
    matrix = real_array("diffusion", diffusion)
    if matrix.shape not in ((count,), (count, count)):
        raise InputError(
            f"diffusion must have shape ({count},) or ({count}, {count}), one row for each coefficient in "
            f"the order of the coefficients table, not {matrix.shape}"
        )
    if not np.isfinite(matrix).all():
        raise InputError("diffusion has missing or infinite values")
    blocks = [np.diag(matrix[part]) if matrix.ndim == 1 else matrix[part, part] for part in parts]
    if sum(map(np.count_nonzero, blocks)) < np.count_nonzero(matrix):
        raise InputError("this diffusion matrix ties equations together, which needs solver 'joint'")
    rounding = 1e-9 * np.abs(matrix).max()
    if any(
        (np.abs(block - block.T) > rounding).any() or (np.linalg.eigvalsh(block) < -rounding).any() for block in blocks
    ):
        raise InputError("diffusion must be a covariance matrix: symmetric, with no negative variance")
    return [(block + block.T) / 2 for block in blocks]


def _chosen_coefficients(varying: Sequence[str], basis: Basis, names: Sequence[str]) -> Floats:
    """Read entries ``TERM`` (in every equation) and ``OSCILLATOR:TERM``."""
    if not isinstance(varying, Iterable):
        raise InputError(f"varying must be a list of terms, such as ['1:const'], not {varying!r}")
    chosen = np.zeros(len(basis.terms))
    for entry in [varying] if isinstance(varying, str) else varying:
        name, _, text = str(entry).rpartition(":")
        if name and name not in names:
            raise InputError(f"varying names {name!r}, but the oscillators are {', '.join(names)}")
        terms = parse_terms(text, basis.size)
        matches = np.array([term in terms for term in basis.terms])
        if name:
            matches &= basis.equation == names.index(name)
        if not matches.any():
            raise InputError(f"varying names {entry!r}, which is not in the basis")
        chosen[matches] = 1.0
    return chosen
