"""The public surface of the installed phasebench as JSON: python surface.py > surface.json"""

import inspect
import json
from importlib import import_module

from typer.main import get_command

from phasebench.cli.main import app


def arguments(function):
    return [[p.name, p.kind.name, repr(p.default)] for p in inspect.signature(function).parameters.values()]


def surface(packages):
    found = {}
    for package in map(import_module, packages):
        for name in package.__all__:
            item = getattr(package, name)
            if inspect.isfunction(item) or name == "Stream":
                found[f"{package.__name__}.{name}"] = arguments(item)
            if inspect.isclass(item):
                fields = dict.fromkeys(getattr(item, "__dataclass_fields__", ()))
                for part, member in (fields | dict(vars(item))).items():
                    if not part.startswith("_"):
                        found[f"{package.__name__}.{name}.{part}"] = arguments(member) if callable(member) else []
    for name, command in get_command(app).commands.items():
        for option in command.params:
            found[f"{name} {option.opts[0]}"] = [[str(option.multiple), str(option.required)]]
    return found


if __name__ == "__main__":
    rows = surface([f"phasebench.{name}" for name in ("analysis", "inference", "simulators", "evaluation")]).items()
    print("{\n" + ",\n".join(f"{json.dumps(name)}: {json.dumps(value)}" for name, value in rows) + "\n}")
