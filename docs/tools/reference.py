"""The API reference, from the docstrings. The site has them whole, and docs/reference.md lists the names.

python docs/tools/reference.py
"""

import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

PAGE = Path(__file__).resolve().parents[1] / "reference.md"
PACKAGES = ("analysis", "inference", "simulators", "evaluation")
OPENING = """# API reference

Only these names are public, and they [stay stable](architecture.md#what-stays-stable). `help()` gives each
one's arguments, units and examples, as does this page in `make site`.
"""
LISTS = ("Parameters", "Returns", "Raises", "Warns")


def page(whole: bool = False) -> str:
    parts = [OPENING]
    for package in (import_module(f"phasebench.{name}") for name in PACKAGES):
        parts.append(f"## `{package.__name__}`\n")
        names = sorted(package.__all__, key=lambda name: (name[0].isupper(), name))
        if whole:
            parts += [entry for name in names for entry in _entries(name, getattr(package, name))]
        else:
            parts.append("".join(f"- `{name}`: {_summary(getattr(package, name))}\n" for name in names))
    return "\n".join(parts)


def _summary(item: Any) -> str:
    return re.split(r"(?<=\.)\s", " ".join((inspect.getdoc(item) or "").replace("``", "`").split()))[0]


def _entries(name: str, item: Any) -> Iterator[str]:
    is_made = not inspect.isclass(item) or name == "Stream"
    yield _entry(f"### `{name}`", _signature(name, item) if is_made else "", item)
    for part, member in vars(item).items() if inspect.isclass(item) else ():
        if not part.startswith("_") and inspect.isfunction(member):
            yield _entry(f"#### `{name}.{part}`", _signature(part, member), member)
        elif not part.startswith("_") and isinstance(member, property | cached_property):
            yield _entry(f"#### `{name}.{part}`", "", member)


def _entry(heading: str, signature: str, item: Any) -> str:
    if not (text := inspect.getdoc(item)):
        raise ValueError(f"{heading} has no docstring")
    first, *rest = re.split(r"\n\n(\w+)\n-{3,}\n", text.replace("``", "`"))
    sections = [f"**{title}**\n\n{_section(title, body)}" for title, body in zip(rest[::2], rest[1::2], strict=True)]
    return "\n\n".join(filter(None, [heading, signature, first, *sections])) + "\n"


def _signature(name: str, function: Any) -> str:
    """Without the types, which the text gives in words."""
    given = inspect.signature(function)
    bare = [
        parameter.replace(annotation=parameter.empty)
        for parameter in given.parameters.values()
        if parameter.name != "self"
    ]
    text = f"{name}{given.replace(parameters=bare, return_annotation=given.empty)}"
    lines = re.findall(r"(.{1,100}(?:, |$))", text)
    return "```text\n" + "\n    ".join(line.strip() for line in lines) + "\n```"


def _section(title: str, body: str) -> str:
    if title == "Examples":
        return f"```pycon\n{body}\n```"
    if title not in LISTS:
        return body
    items = []
    for head, text in re.findall(r"^(\S.*)((?:\n    .*)*)", body, re.MULTILINE):
        name, _, kind = head.partition(" : ")
        items.append(f"- `{name}`{f' ({kind})' * bool(kind)}{': ' * bool(text)}{' '.join(text.split())}")
    return "\n".join(items)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
