"""The settings of a method under test."""

import itertools
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Field

from ...simulators.spec import Count, NotNegative, Positive, Spec
from .loading import CONFIG, read_yaml, validated

Ratio = Annotated[str, Field(pattern=r"^[1-9][0-9]?:[1-9][0-9]?$")]


class Analysis(Spec):
    """Arguments of ``infer`` and of its rivals. A method reads those that it has; those left out are set elsewhere."""

    window: Positive | None = None
    step: Positive | None = None
    order: Count | list[Count] | None = None
    propagation: Literal["auto", "forward", "paper", "covariance", "full", "none"] | None = None
    pw: NotNegative | None = None
    basis: str | list[str] | dict[int | str, list[str]] | None = None
    diffusion: list[float] | list[list[float]] | None = None
    varying: list[str] | None = None
    absent: list[tuple[int | str, int | str]] | None = None
    solver: Literal["auto", "joint", "per_target"] | None = None
    fdr: Annotated[float, Field(gt=0, lt=1)] | None = None
    pair_basis: Literal["pairwise", "difference"] | None = None
    phase: Literal["wavelet", "hilbert", "peaks"] | None = None
    samples: Count | None = None
    index: Literal["coherence", "entropy", "conditional", "schelter"] | None = None
    surrogates: Annotated[int, Field(ge=0)] | None = None
    surrogate: Literal["cycle", "shift"] | None = None
    lag: Positive | None = None

    def given(self) -> dict[str, Any]:
        return self.model_dump(mode="json", include=set(Analysis.model_fields), exclude_none=True)


PAPER_SETTINGS = Analysis(window=50.0, order=2, propagation="paper", pw=0.2)


class Method(Analysis):
    """``kind`` names the module in ``evaluation/methods`` that runs it."""

    kind: Literal["bayes", "index", "slips", "evolution_map", "surrogates", "pair_by_pair", "coherence_links"] = "bayes"
    description: str = ""
    tune: dict[Literal["window", "pw"], tuple[Positive, ...]] | None = None
    """Values to try. Each score is then that of the best combination, chosen with the truth in hand."""

    def candidates(self) -> list[dict[str, float]]:
        tune = self.tune or {}
        return [dict(zip(tune, values, strict=True)) for values in itertools.product(*tune.values())]


@cache
def built_in_methods() -> dict[str, Method]:
    return validated(dict[str, Method], read_yaml(CONFIG / "methods.yaml"), "methods.yaml")
