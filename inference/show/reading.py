"""Which rows of a fit's tables can be quoted."""

from typing import Any

import pandas as pd


def usable(table: pd.DataFrame) -> pd.Series:
    """The rows whose window supports a natural frequency, a strength and a direction."""
    return ~table["flags"].str.contains("missing|failed|unidentifiable|short")


def established(coupling: pd.DataFrame) -> pd.Series:
    """The rows that are significant, and that neither mixing of the signals nor a hidden driver may explain."""
    return coupling["significant"] & ~coupling["flags"].str.contains("crosstalk|common_input")


def modelled(coupling: pd.DataFrame) -> pd.DataFrame:
    """Without the pairs that a large network's basis leaves out, and the links that one channel hides."""
    largest = coupling["strength"].groupby([coupling["source"], coupling["target"]]).transform("max")
    return coupling[(largest != 0) & ~coupling["flags"].str.contains("one_channel")]


def lasting_links(coupling: pd.DataFrame) -> dict[Any, float]:
    """The (source, target) of links that are established in at least a fifth of the windows, with that share."""
    shares = established(coupling).groupby([coupling["source"], coupling["target"]], sort=False).mean()
    return shares[shares >= 0.2].to_dict()
