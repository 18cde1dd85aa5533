"""The summary that a notebook shows of a result."""

from collections.abc import Sequence
from html import escape

import pandas as pd

MAX_ROWS = 20


def summary_html(title: str, lines: Sequence[str] = (), tables: Sequence[pd.DataFrame] = (), hint: str = "") -> str:
    """All text is escaped. The class keeps MathJax from reading a name with dollar signs as a formula."""
    parts = [f"<p><b>{escape(title)}</b></p>"]
    parts += [f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>"] * bool(lines)
    for table in (table for table in tables if len(table)):
        parts.append(table.head(MAX_ROWS).to_html(index=False, na_rep="–", float_format="{:.3g}".format, border=0))
        parts += [f"<p>These are {MAX_ROWS} of {len(table)} rows.</p>"] * (len(table) > MAX_ROWS)
    parts += [f"<p><small>{escape(hint)}</small></p>"] * bool(hint)
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
