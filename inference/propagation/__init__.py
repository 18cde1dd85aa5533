"""How one window's posterior becomes the next one's prior. One module a rule."""

from collections.abc import Sequence

from ..checks import InputError, one_of
from ..model.basis import Basis
from ..settings import Settings
from ..solver.posterior import Gaussian
from .covariance import Covariance
from .full import Full
from .given import given
from .none import Forget
from .paper import Paper
from .rule import Rule
from .selected import selected


def build_rule(settings: Settings, basis: Basis, names: Sequence[str]) -> Rule:
    rules: dict[str, Rule] = {
        "paper": Paper(settings.pw),
        "covariance": Covariance(settings.pw, settings.window),
        "full": Full(),
        "none": Forget(),
    }
    name = settings.propagation
    rule = one_of("propagation", name, rules)
    if name in ("full", "none") and not (settings.diffusion is None and settings.varying is None):
        raise InputError(f"propagation {name!r} has no diffusion, so it cannot go with diffusion or varying")
    rule = rule if settings.diffusion is None else given(settings.diffusion, len(basis.terms))
    return rule if settings.varying is None else selected(rule, settings.varying, basis, names)


def next_prior(rule: Rule, posterior: Gaussian, steps: int) -> Gaussian | None:
    """The prior ``steps`` windows after ``posterior``. Diffusion goes on through windows with no estimate."""
    diffusion = rule.diffusion(posterior)
    if diffusion is None:
        return None
    return Gaussian(posterior.mean, posterior.covariance + steps * diffusion, correction=posterior.correction)
