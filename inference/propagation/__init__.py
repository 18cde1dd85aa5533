"""How one window's posterior becomes the next one's prior."""

from collections.abc import Sequence
from functools import partial
from itertools import accumulate, pairwise

from ..checks import InputError
from ..discovery import RULES, module_of
from ..model.basis import Basis
from ..settings import Settings
from ..solver.posterior import Gaussian
from .given import given
from .rule import Rule
from .selected import Selected, chosen_coefficients


def build_rules(settings: Settings, basis: Basis, names: Sequence[str], sizes: Sequence[int]) -> list[Rule]:
    """The rule for each group of equations that is solved together, with ``sizes`` coefficients each."""
    module = module_of(RULES, name := settings.propagation)
    found: list[Rule] = [partial(module.diffusion, settings=settings)] * len(sizes)
    if settings.own_diffusion and not getattr(module, "DIFFUSES", True):
        raise InputError(f"propagation {name!r} has no diffusion, so it cannot go with diffusion or varying")
    parts = [slice(start, stop) for start, stop in pairwise(accumulate([0, *sizes]))]
    if settings.diffusion is not None:
        shown = [size * (i not in settings.drivers) for i, size in enumerate(sizes)]  # A drive has no coefficients.
        found = given(settings.diffusion, [slice(start, stop) for start, stop in pairwise(accumulate([0, *shown]))])
    if settings.varying is None:
        return found
    chosen = chosen_coefficients(settings.varying, basis, names)
    return [Selected(rule, chosen[part]) for rule, part in zip(found, parts, strict=True)]


def next_prior(rule: Rule, posterior: Gaussian, steps: int) -> Gaussian | None:
    """The prior ``steps`` windows after ``posterior``. Diffusion goes on through windows with no estimate."""
    diffusion = rule(posterior)
    if diffusion is None:
        return None
    return Gaussian(posterior.mean, posterior.covariance + steps * diffusion, correction=posterior.correction)
