"""Kinds of method, metric, figure and rule are found by their files, so that no list of them is kept."""

import ast
from functools import cache
from importlib import import_module
from types import ModuleType

from .provenance import ROOT

TRACKERS, RULES = "inference.track.trackers", "inference.track.rules"


@cache
def module_names(package: str) -> tuple[str, ...]:
    """The modules of a package such as ``evaluation.methods``, none of which is imported for this."""
    return tuple(sorted(path.stem for path in ROOT.joinpath(*package.split(".")).glob("[a-z]*.py")))


def module(package: str, name: str) -> ModuleType:
    return import_module(f"..{package}.{name}", __package__)


def modules(package: str) -> list[ModuleType]:
    return [module(package, name) for name in module_names(package)]


def summary(package: str, name: str) -> str:
    """The first paragraph of a module's docstring, read without importing the module."""
    return " ".join((ast.get_docstring(_parsed(package, name)) or "").partition("\n\n")[0].split())


@cache
def exported(package: str) -> dict[str, str]:
    """Each name in the ``__all__`` of a package's modules, with its module, read without importing any."""
    return {
        name: module_name
        for module_name in module_names(package)
        for node in _parsed(package, module_name).body
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__"
        for name in ast.literal_eval(node.value)
    }


def _parsed(package: str, name: str) -> ast.Module:
    return ast.parse(ROOT.joinpath(*package.split("."), f"{name}.py").read_bytes())


def propagations() -> dict[str, str]:
    """Each name that ``propagation`` may take, with the package of its module: the trackers', then the rules'."""
    return {name: package for package in (TRACKERS, RULES) for name in module_names(package)}
