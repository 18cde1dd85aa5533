"""The form of a coupling function that the whole record shows, of which a tracker need only follow the size."""

from dataclasses import dataclass

from ...common.arrays import Floats
from ...common.terms import Term


@dataclass(frozen=True)
class Form:
    """The coefficients of its ``terms``, of which the first so many are ``tracked`` and the others keep in proportion.

    ``covariance`` is what is left uncertain of them all once their common size is known.
    """

    terms: tuple[Term, ...]
    tracked: int
    mean: Floats
    covariance: Floats

    @property
    def as_tracked(self) -> "Form":
        """Without the other terms."""
        count = self.tracked
        return Form(self.terms[:count], count, self.mean[:count], self.covariance[:count, :count])

    @property
    def reading(self) -> Floats:
        """The weights with which the tracked coefficients give the size, which is 1 for the ``mean``."""
        tracked = self.mean[: self.tracked]
        return tracked / (tracked @ tracked)
