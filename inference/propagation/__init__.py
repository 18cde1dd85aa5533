"""How one window's posterior becomes the next one's prior. One module a rule."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from ..checks import InputError
from ..model.basis import Basis
from ..settings import Settings
from ..solver.posterior import Gaussian
from .covariance import Covariance
from .full import Full
from .given import given
from .none import Forget
from .paper import Paper
from .rule import Rule
from .selected import Selected, chosen_coefficients


def build_rules(settings: Settings, basis: Basis, names: Sequence[str], sizes: Sequence[int]) -> list[Rule]:
    """The rule for each group of equations that is solved together, with ``sizes`` coefficients each."""
    rules: dict[str, Rule] = {
        "paper": Paper(settings.pw),
        "covariance": Covariance(settings.pw, settings.window),
        "full": Full(),
        "none": Forget(),
    }
    name = settings.propagation
    found = [rules.get(name, rules["paper"])] * len(sizes)  # With auto, only ``varying`` or ``diffusion`` leads here.
    if name in ("full", "none") and not (settings.diffusion is None and settings.varying is None):
        raise InputError(f"propagation {name!r} has no diffusion, so it cannot go with diffusion or varying")
    parts = [slice(start, stop) for start, stop in pairwise(accumulate([0, *sizes]))]
    if settings.diffusion is not None:
        found = given(settings.diffusion, parts)
    if settings.varying is None:
        return found
    chosen = chosen_coefficients(settings.varying, basis, names)
    return [Selected(rule, chosen[part]) for rule, part in zip(found, parts, strict=True)]


def next_prior(rule: Rule, posterior: Gaussian, steps: int) -> Gaussian | None:
    """The prior ``steps`` windows after ``posterior``. Diffusion goes on through windows with no estimate."""
    diffusion = rule.diffusion(posterior)
    if diffusion is None:
        return None
    return Gaussian(posterior.mean, posterior.covariance + steps * diffusion, correction=posterior.correction)
