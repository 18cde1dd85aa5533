"""A scenario: one YAML file, which unfolds into a case for each variant."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from ...common.arrays import Floats
from ...common.discovery import exported
from ...common.errors import UsageError, unknown
from ...common.loading import Name, validated, with_changes
from ...simulators.scenarios import Grid, Setup, Variants, read_scenario, unfold
from ...simulators.spec import Spec
from ...simulators.systems.recordings import Recordings
from ..quantities.keys import oscillators_in
from ..scoring.catalogue import FAMILIES, METRICS
from ..scoring.metric import Focus
from .method import PAPER_SETTINGS, Method, MethodSettings

FIGURES = "evaluation.figures"
OF_LINKS = ("link_test", "topology", "level", "unflagged")
"""The families of metrics whose only truth is which links there are."""


class Scoring(Grid):
    """What is scored, on a grid of one time every ``step`` seconds. No oscillators or links means all."""

    metrics: tuple[str, ...] = Field(min_length=1)
    oscillators: tuple[Annotated[str, Field(coerce_numbers_to_str=True)], ...] = ()
    links: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name in self.metrics:
            if name not in FAMILIES:
                raise ValueError(unknown("metric", name, FAMILIES))
        return self

    @property
    def quantities(self) -> list[str]:
        return list(dict.fromkeys(quantity for name in self.metrics for quantity in FAMILIES[name].quantities))

    @property
    def focus(self) -> Focus:
        return Focus(self.oscillators, self.links, self.step)


class Case(Setup):
    """One variant. ``swept`` holds the analysis settings that the variant sets, which no method overrides."""

    analysis: MethodSettings = MethodSettings()
    scoring: Scoring
    swept: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 1 <= self.sampling.duration / self.scoring.step <= self.sampling.samples:
            raise ValueError("scoring.step must lie between one sample and sampling.duration")
        for key in (*self.scoring.oscillators, *self.scoring.links):
            if not set(oscillators_in(key) or [0]) <= set(range(1, self.system.size + 1)):
                raise ValueError(f"scoring names {key!r}, but the oscillators are 1 to {self.system.size}")
        if self.is_recorded and not set(self.scoring.metrics) <= set(OF_LINKS):
            raise ValueError(
                f"only the links of recordings are known, so choose scoring.metrics from {', '.join(OF_LINKS)}"
            )
        return self

    @property
    def grid(self) -> Floats:
        return self.scoring.times(self.sampling)

    def settings_for(self, method: Method) -> dict[str, Any]:
        of_scenario = self.analysis.given() | ({"ratios": list(self.scoring.ratios)} if self.scoring.ratios else {})
        settings = (
            PAPER_SETTINGS.given()
            | of_scenario
            | method.given()
            | {k: of_scenario[k] for k in self.swept if k in of_scenario}
        )
        if method.window or "window" in self.swept or "window" in (method.tune or {}):
            settings.pop("own_window", None)
        names_order = "order" in (of_scenario | method.given() | (method.tune or {}))
        if method.module == "bayes" and settings["propagation"] == "auto" and not names_order:
            settings["own_order"] = True  # As for a user who gives none.
        # A smoothed path can be read at any time, and is read on the grid.
        return {"step": self.scoring.step} | settings if settings["propagation"] == "auto" else settings


class FigureSpec(Spec):
    """A figure of the report. Each kind reads the fields that it needs; no variants or methods means all."""

    kind: str
    quantities: tuple[Literal["frequency", "strength", "coefficient", "direction", "function"], ...] = ()
    metrics: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    times: tuple[float, ...] = ()
    variants: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()

    @field_validator("kind")
    @classmethod
    def _known(cls, kind: str) -> str:
        if kind not in exported(FIGURES):
            raise ValueError(unknown("kind of figure", kind, exported(FIGURES)))
        return kind


class Task(Spec):
    """A column of the report's opening picture. A method fails if it is further from the ideal than ``good``."""

    metric: str
    good: float | None = None
    variants: tuple[str, ...] = ()


class _Header(Variants):
    title: str = ""
    description: str = ""
    source: str = ""
    choices: tuple[str, ...] = ()
    methods: tuple[Name, ...] = ("auto", "paper", "covariance")
    topic: str = "Frequency, coupling and direction"
    held_out: bool = False
    """Whether nothing of our inference may be tuned on it."""
    headline: tuple[str, ...] = ()
    tasks: dict[str, Task] = {}  # noqa: RUF012 (pydantic copies defaults)
    figures: tuple[FigureSpec, ...] = ()
    labels: dict[str, str] = {}  # noqa: RUF012
    """What figures call a variant."""


class Scenario(_Header):
    name: Name
    cases: dict[str, Case]

    @property
    def recorded(self) -> int | None:
        """How many recordings each variant holds, if it holds any."""
        return next(
            (len(case.system.files) for case in self.cases.values() if isinstance(case.system, Recordings)), None
        )


def load_scenario(name: str, changes: dict[str, Any] | None = None, file: str | None = None) -> Scenario:
    """A built-in scenario or a user's ``file``, with ``changes`` at dotted paths made before its variants unfold."""
    where = f"scenario {name}"
    content, variants = unfold(read_scenario(name, file), changes or {}, where)
    keys = [key for key in (*Case.model_fields, *_Header.model_fields) if key != "swept"]
    for key in content.keys() - keys:
        raise UsageError(f"{where}: {unknown('key', str(key), keys)}")
    base = {key: value for key, value in content.items() if key not in _Header.model_fields}
    header = validated(_Header, {key: content[key] for key in content if key not in base}, where)
    cases = {}
    for variant, variant_changes in variants.items():
        swept = [path.split(".")[1] for path in variant_changes if path.startswith("analysis.")]
        cases[variant] = validated(Case, with_changes(base, variant_changes, where) | {"swept": swept}, where)
    if len({len(case.system.files) if isinstance(case.system, Recordings) else 0 for case in cases.values()}) > 1:
        raise UsageError(f"{where}: each variant must hold as many recordings as the others; make two scenarios of it")
    scoring = next(iter(cases.values())).scoring
    tracked = [quantity for quantity in ("frequency", "strength", "direction") if quantity in scoring.metrics]
    defaults = {
        "title": name,
        "headline": [
            f"{family}_{next(iter(FAMILIES[family].metrics)) if family not in tracked else 'rmse'}"
            for family in scoring.metrics[:2]
        ],
        "figures": [{"kind": "tracks", "quantities": tracked}],
    }
    given = {key: getattr(header, key) for key in header.model_fields_set}
    for metric in (
        *header.headline,
        *(task.metric for task in header.tasks.values()),
        *(metric for figure in header.figures for metric in figure.metrics),
    ):
        if metric not in METRICS:
            raise UsageError(f"{where}: {unknown('metric', metric, METRICS).partition(' Choose from')[0]}")
    first = {given.get("title", name): {"metric": metric} for metric in (header.headline or defaults["headline"])[:1]}
    return validated(Scenario, defaults | {"tasks": first} | given | {"name": name, "cases": cases}, where)
