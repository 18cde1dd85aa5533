"""The settings of a method under test."""

import hashlib
import itertools
import re
import shutil
from collections.abc import Callable, Collection
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, JsonValue, StrictBool, model_validator

from ...common.discovery import module_names, propagations, summary
from ...common.errors import UsageError, unknown
from ...common.fingerprints import fingerprint
from ...common.loading import CONFIG, read_yaml, validated
from ...simulators.spec import Count, NotNegative, Positive, Spec

KINDS = "evaluation.methods"
Tunable = Literal["window", "pw", "width", "penalty", "order", "debiased"]


def _among(what: str, known: Callable[[], Collection[str]]) -> AfterValidator:
    def check(name: str) -> str:
        if name not in known():
            raise ValueError(unknown(what, name, known()))
        return name

    return AfterValidator(check)


class MethodSettings(Spec):
    """Arguments of ``infer`` and of its rivals. A method reads those that it has; those left out are set elsewhere."""

    window: Positive | None = None
    own_window: bool | None = None
    """Whether the inference chooses its window, as it does for a user who gives none. Other kinds keep ``window``."""
    step: Positive | None = None
    order: Count | list[Count] | None = None
    propagation: Annotated[str, _among("propagation", propagations)] | None = None
    pw: NotNegative | None = None
    basis: str | list[str] | dict[int | str, list[str]] | None = None
    diffusion: list[float] | list[list[float]] | None = None
    varying: list[str] | None = None
    absent: list[tuple[int | str, int | str]] | None = None
    drivers: list[Annotated[str, Field(coerce_numbers_to_str=True)]] | None = None
    trials: Count | None = None
    """How many stand end to end in the data. Only the kinds that know of trials read it."""
    solver: Literal["auto", "joint", "per_target"] | None = None
    fdr: Annotated[float, Field(gt=0, lt=1)] | None = None
    pair_basis: Literal["pairwise", "difference"] | None = None
    phase: Literal["wavelet", "hilbert", "peaks"] | None = None
    samples: Count | None = None
    index: Literal["coherence", "entropy", "conditional", "schelter", "plv", "ppc", "pli", "wpli"] | None = None
    surrogates: Annotated[int, Field(ge=0)] | None = None
    surrogate: Literal["cycle", "shift"] | None = None
    lag: Positive | None = None
    debiased: bool | None = None
    """Whether the noise floor is taken out of each strength before it is scored."""

    def given(self) -> dict[str, Any]:
        return self.model_dump(mode="json", include=set(MethodSettings.model_fields), exclude_none=True)


PAPER_SETTINGS = MethodSettings(window=50.0, order=2, propagation="paper", pw=0.2)


class Method(MethodSettings):
    """``kind`` names the module in ``evaluation/methods`` that runs it."""

    kind: Annotated[str, _among("kind", lambda: module_names(KINDS))] = "bayes"
    description: str = ""
    tune: dict[Tunable, Annotated[tuple[StrictBool | Positive, ...], Field(min_length=1)]] | None = None
    """Values to try. Each score is then that of the best combination, chosen with the truth in hand."""
    tune_for: tuple[Literal["frequency", "strength", "direction", "sync", "topology"], ...] | None = None
    """The families of metrics that are scored in this way, each at its own best combination."""

    file: str | None = None
    command: tuple[Annotated[str, Field(coerce_numbers_to_str=True)], ...] | None = Field(default=None, min_length=1)
    answers: str | None = None
    """A folder of answers to the exported records, in place of a method that runs here."""
    folder: str | None = None
    """Where a user's method runs. It is the profile's folder unless given."""
    options: dict[str, JsonValue] | None = None
    """The method's own settings: arguments of a user's ``run``, or those that a kind lists in ``OPTIONS``."""
    takes: Literal["signals", "states"] | None = None
    """What a user's method gets in place of phases. Where a scenario has no signals, they are the phases' cosines."""
    timeout: Positive = 300.0
    depends: tuple[str, ...] | None = None
    """Files and folders that a user's method reads where we cannot see it. A change in them runs it again."""
    needs: tuple[str, ...] = ()
    """Python packages without which the run is refused before it starts."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.file and self.command:
            raise ValueError("give a file or a command, not both")
        if self.answers and (self.file or self.command or self.tune):
            raise ValueError("answers cannot go with a file, a command or tune")
        for name in ("depends", "takes") if not self.is_users else ():
            if getattr(self, name) is not None:
                raise ValueError(f"{name} goes with a file or a command of your own")
        for name, values in (self.tune or {}).items():
            if any(
                isinstance(value, bool) != (name == "debiased") or (name == "order" and value % 1) for value in values
            ):
                kind = {"debiased": "true or false", "order": "whole numbers"}.get(name, "numbers")
                raise ValueError(f"tune.{name} must list {kind}")
        if self.tune_for and not self.tune:
            raise ValueError("tune_for goes with tune")
        return self

    @property
    def tuned_for(self) -> tuple[str, ...]:
        return self.tune_for or ("frequency", "strength")

    @property
    def is_users(self) -> bool:
        return bool(self.file or self.command or self.answers)

    @property
    def module(self) -> str:
        return "python" if self.file else "command" if self.command else "answers" if self.answers else self.kind

    def located(self, folder: Path) -> "Method":
        """With its paths taken from ``folder``."""
        if self.file and not (folder / self.file).is_file():
            raise UsageError(f"the profile names the method file {folder / self.file}, which does not exist")
        if self.answers and not (folder / self.answers).is_dir():
            raise UsageError(f"there is no folder of answers {folder / self.answers}")
        home = (folder / (self.folder or "")).absolute()
        if self.command and not (shutil.which(self.command[0]) or shutil.which(home / self.command[0])):
            raise UsageError(
                f"the profile names the command {self.command[0]!r}, which is not installed or not executable"
            )
        paths = {"folder": str(home)} if self.is_users else {}
        paths |= {"file": str((folder / self.file).absolute())} if self.file else {}
        paths |= {"answers": str((folder / self.answers).absolute())} if self.answers else {}
        depends = self.depends and tuple(str((folder / Path(path).expanduser()).absolute()) for path in self.depends)
        for path in depends or ():
            if not Path(path).exists():
                raise UsageError(f"the profile says that a method depends on {path}, which does not exist")
        return self.model_copy(update={**paths, "depends": depends})

    def lacks(self) -> str:
        """A package that it needs, and that is not installed."""
        return next((package for package in self.needs if find_spec(package) is None), "")

    def outside(self) -> dict[str, Any]:
        """The settings that only this method reads."""
        names = (
            {"file", "command", "answers", "folder", "options", "takes", "timeout"} if self.is_users else {"options"}
        )
        return self.model_dump(mode="json", include=names, exclude_none=True)

    def sources(self) -> dict[str, str]:
        """A hash of the method's own files: those it names, and what they import from beside them."""
        if self.answers:
            tables = sorted(path for path in Path(self.answers).glob("*/*") if path.is_file())
            contents = [(path.parent.name, path.name, hashlib.sha256(path.read_bytes()).hexdigest()) for path in tables]
            return {"answers": fingerprint(contents)}
        paths = [Path(self.folder or "", part) for part in self.command or () if len(part) < 200] + (
            [Path(self.file)] if self.file else []
        )
        hashes: dict[str, str] = {}
        while paths:
            if (path := paths.pop()).is_file() and path.name not in hashes and path.stat().st_size < 1e8:
                hashes[path.name] = hashlib.sha256(content := path.read_bytes()).hexdigest()[:12]
                names = (
                    re.findall(rb"^\s*(?:from|import)\s+(\w+)", content, re.MULTILINE) if path.suffix == ".py" else []
                )
                paths += [path.with_name(f"{name.decode()}.py") for name in names]
        return hashes

    def candidates(self) -> list[dict[str, float]]:
        """One that changes nothing, for a method that is not tuned."""
        tune = {name: [int(x) if name == "order" else x for x in values] for name, values in (self.tune or {}).items()}
        return [dict(zip(tune, values, strict=True)) for values in itertools.product(*tune.values())]


@cache
def built_in_methods() -> dict[str, Method]:
    """One for each tracker and rule, those of methods.yaml, and one for each kind that none of these uses."""
    methods = {
        name: Method(propagation=name, description=summary(package, name)) for name, package in propagations().items()
    }
    listed = validated(dict[str, Method], read_yaml(CONFIG / "methods.yaml"), "methods.yaml")
    methods |= {name: method.located(CONFIG) for name, method in listed.items()}
    unused = set(module_names(KINDS)) - {method.kind for method in methods.values()}
    return methods | {
        kind: Method(kind=kind, description=summary(KINDS, kind)) for kind in sorted(unused - set(methods))
    }
