"""A fit in two short tables, for a notebook."""

import pandas as pd

from ...common.notebook import summary_html
from .reading import established, modelled, usable


def fit_html(
    title: str, warnings: list[str], frequency: pd.DataFrame, coupling: pd.DataFrame, record: pd.DataFrame
) -> str:
    coupling = modelled(coupling)
    rates = frequency.assign(natural_hz=frequency["natural_hz"].where(usable(frequency)))
    rates = rates.groupby("oscillator", sort=False)[["mean_hz", "natural_hz"]].median().reset_index()
    sound = usable(coupling)
    links = coupling.assign(
        strength=coupling["strength"].where(sound), hits=established(coupling), tested=coupling["p_value"].notna()
    )
    links = (
        links.groupby(["source", "target"]).agg({"strength": "median", "hits": "sum", "tested": "sum"}).reset_index()
    )
    links = links.merge(record.assign(real=established(record))[["source", "target", "p_value", "real"]])
    headings = {
        "p_value": "p of the whole record",
        "real": "established",
        "mean_hz": "mean rate (Hz)",
        "natural_hz": "natural frequency (Hz)",
        "strength": "strength (rad/s)",
        "hits": "significant windows",
        "tested": "tested windows",
    }
    tables: list[pd.DataFrame] = [rates, links.sort_values(["real", "strength"], ascending=False)]
    return summary_html(
        title,
        warnings,
        [table.rename(columns=headings) for table in tables],
        "Values are medians over the usable windows. For each window, see .frequency(), .coupling() and .plot().",
    )
