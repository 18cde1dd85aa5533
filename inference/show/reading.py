"""Which rows of a fit's tables can be quoted."""

from typing import Any

import pandas as pd


def usable(table: pd.DataFrame) -> pd.Series:
    """The rows whose window supports a natural frequency, a strength and a direction."""
    return ~table["flags"].str.contains("missing|failed|unidentifiable|short")


def doubted(table: pd.DataFrame) -> pd.Series:
    """The rows that mixing of the signals or a common input may explain."""
    return table["flags"].str.contains("crosstalk|common_input")


def established(table: pd.DataFrame) -> pd.Series:
    return table["significant"] & ~doubted(table)


def modelled(coupling: pd.DataFrame) -> pd.DataFrame:
    """Without the pairs that a large network's basis leaves out, and the links that one channel hides."""
    largest = coupling["strength"].groupby([coupling["source"], coupling["target"]]).transform("max")
    return coupling[(largest != 0) & ~coupling["flags"].str.contains("one_channel")]


def real_links(links: pd.DataFrame, coupling: pd.DataFrame) -> dict[Any, float]:
    """The (source, target) that the whole record establishes, each with the share of the windows that do."""
    shares = established(coupling).groupby([coupling["source"], coupling["target"]], sort=False).mean()
    real = links[established(links)]
    return {link: shares[link] for link in zip(real["source"], real["target"], strict=True)}


def by_link(links: pd.DataFrame) -> dict[Any, dict[Any, Any]]:
    """Each row of the whole record's tests, by its (source, target)."""
    return {
        (row["source"], row["target"]): row for row in links.assign(established=established(links)).to_dict("records")
    }
