"""YAML in, validated models or a plain message out."""

from pathlib import Path
from typing import Annotated, Any, TypeVar

import yaml
from pydantic import Field, TypeAdapter, ValidationError

from .errors import UsageError, unknown
from .provenance import ROOT

CONFIG = ROOT / "config"
Name = Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$")]
"""Scenarios and methods name folders, so their names are kept plain."""
T = TypeVar("T")
_UNKNOWN_KEY = ("extra_forbidden", "unexpected_keyword_argument")


class _Loader(yaml.SafeLoader):
    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        """Refuse a key given twice, of which YAML would silently keep the last."""
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(problem=f"{key.value!r} stands twice", problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def read_yaml(path: Path) -> dict[str, Any]:
    try:
        content = yaml.load(path.read_bytes(), _Loader)
    except OSError as error:
        raise UsageError(f"cannot read {path}: {error.strerror}") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise UsageError(f"{path}{line}: not valid YAML: {error.problem}") from None
    except (yaml.YAMLError, ValueError):
        raise UsageError(f"{path} is not YAML in UTF-8 or UTF-16; save it as UTF-8") from None
    if not isinstance(content, dict):
        raise UsageError(f"{path} must hold keys and values, such as 'replicates: 8'")
    return content


def validated(model: type[T], content: Any, where: str) -> T:
    adapter = TypeAdapter(model)
    try:
        return adapter.validate_python(content)
    except ValidationError as error:
        lines = [
            _explain(problem, adapter)
            for problem in sorted(error.errors(), key=lambda p: p["type"] not in _UNKNOWN_KEY)[:6]
        ]
        raise UsageError("\n".join(f"{where}: {line}" for line in dict.fromkeys(lines))) from None


def _explain(problem: Any, adapter: TypeAdapter[Any]) -> str:
    # The members of a union stand in the location too, under names with brackets or a dash.
    place = [str(part) for part in problem["loc"] if "[" not in str(part) and "constrained-" not in str(part)]
    message = problem["msg"].removeprefix("Value error, ")
    if problem["type"] in _UNKNOWN_KEY:
        key = place.pop()
        message = unknown("key", key, _all_keys(adapter)).partition(" Choose from")[0]
    elif problem["type"] == "string_pattern_mismatch":
        message = f"{problem['input']!r} must be " + (
            "a ratio such as '1:4'" if "ratios" in place else "made of letters, digits and _ . -"
        )
    elif problem["type"] not in ("missing", "value_error") and not isinstance(problem["input"], dict | list):
        message += f", not {problem['input']!r}"
    return f"{'.'.join(place)}: {message}" if place else message


def _all_keys(adapter: TypeAdapter[Any]) -> list[str]:
    schema = adapter.json_schema()
    return [key for part in (schema, *schema.get("$defs", {}).values()) for key in part.get("properties", {})]


def with_changes(content: dict[str, Any], changes: dict[str, Any], where: str) -> dict[str, Any]:
    """A copy of ``content`` with a value set at each dotted path, such as ``system.couplings.0.strength``."""
    for path, value in changes.items():
        content = _with_value(content, path.split("."), value, f"{where}: cannot set {path}")
    return content


def _with_value(node: Any, path: list[str], value: Any, failure: str) -> Any:
    if not path:
        return value
    head, *rest = path
    if isinstance(node, dict):
        key = int(head) if head.isdecimal() and int(head) in node else head
        return node | {key: _with_value(node.get(key, {}), rest, value, failure)}
    if isinstance(node, list):
        if not head.isdecimal() or int(head) >= len(node):
            raise UsageError(f"{failure}: {head!r} must be a position from 0 to {len(node) - 1}")
        return [_with_value(old, rest, value, failure) if i == int(head) else old for i, old in enumerate(node)]
    raise UsageError(f"{failure}: {node!r} has no part {head!r}")
