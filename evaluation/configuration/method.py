"""The settings of a method under test."""

import hashlib
import itertools
import re
import shutil
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, JsonValue, model_validator

from ...simulators.spec import Count, NotNegative, Positive, Spec
from ..errors import UsageError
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

    file: str | None = None
    command: tuple[Annotated[str, Field(coerce_numbers_to_str=True)], ...] | None = Field(None, min_length=1)
    folder: str | None = None
    """Where the command runs. It is the profile's folder unless given."""
    options: dict[str, JsonValue] | None = None
    timeout: Positive = 300.0

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.file and self.command:
            raise ValueError("give a file or a command, not both")
        if self.options and not (self.file or self.command):
            raise ValueError("options go with a file or a command of your own")
        return self

    @property
    def module(self) -> str:
        return "python" if self.file else "command" if self.command else self.kind

    def located(self, folder: Path) -> "Method":
        """With its paths taken from ``folder``."""
        if self.file and not (folder / self.file).is_file():
            raise UsageError(f"the profile names the method file {folder / self.file}, which does not exist")
        home = (folder / (self.folder or "")).absolute()
        if self.command and not (shutil.which(self.command[0]) or shutil.which(home / self.command[0])):
            raise UsageError(
                f"the profile names the command {self.command[0]!r}, which is not installed or not executable"
            )
        paths = (
            {"file": str((folder / self.file).absolute())}
            if self.file
            else {"folder": str(home)}
            if self.command
            else {}
        )
        return self.model_copy(update=paths)

    def outside(self) -> dict[str, Any]:
        """The settings of a user's own method, which only it reads."""
        names = {"file", "command", "folder", "options", "timeout"}
        return self.model_dump(mode="json", include=names, exclude_none=True) if self.file or self.command else {}

    def sources(self) -> dict[str, str]:
        """A hash of the method's own files: those it names, and what they import from beside them."""
        paths = [Path(self.folder or "", part) for part in self.command or () if len(part) < 200] + (
            [Path(self.file)] if self.file else []
        )
        found: dict[str, str] = {}
        while paths:
            if (path := paths.pop()).is_file() and path.name not in found and path.stat().st_size < 1e8:
                found[path.name] = hashlib.sha256(content := path.read_bytes()).hexdigest()[:12]
                names = (
                    re.findall(rb"^\s*(?:from|import)\s+(\w+)", content, re.MULTILINE) if path.suffix == ".py" else []
                )
                paths += [path.with_name(f"{name.decode()}.py") for name in names]
        return found

    def candidates(self) -> list[dict[str, float]]:
        tune = self.tune or {}
        return [dict(zip(tune, values, strict=True)) for values in itertools.product(*tune.values())]


@cache
def built_in_methods() -> dict[str, Method]:
    found = validated(dict[str, Method], read_yaml(CONFIG / "methods.yaml"), "methods.yaml")
    return {name: method.located(CONFIG) for name, method in found.items()}
