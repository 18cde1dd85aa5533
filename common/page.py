"""Templates and the spelling of numbers. Every value is escaped on its way into a page."""

import math
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined


def number(value: float, digits: int = 3) -> str:
    """A few significant digits, with a true minus sign, and a dash for NaN."""
    if math.isnan(value):
        return "–"
    if value == 0 or not 1e-5 <= abs(value) < 1e6:
        return f"{value:.{digits - 1}g}".replace("-", "−")
    return f"{value:.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}".replace("-", "−")


def p_text(p_value: float) -> str:
    """No test is exact enough for the digits of a smaller one to mean anything."""
    return "p < 0.001" if p_value < 0.001 else f"p = {number(p_value, 2)}"


def render(template: Path, **values: Any) -> str:
    """A page from a template, which may extend and import the shared ones."""
    environment = Environment(
        loader=FileSystemLoader([template.parent, Path(__file__).with_name("templates")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(template.name).render(**values)
