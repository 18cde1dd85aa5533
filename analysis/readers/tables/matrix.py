"""A matrix or a vector of numbers from a text table."""

from pathlib import Path
from typing import Any

import numpy as np

from .text import read_table


def read_matrix(path: Path) -> Any:
    """Nested lists. One row or one column gives a plain list."""
    table = read_table(path, None)
    columns = [table.numbers(i) for i in range(len(table.names)) if table.head(i)]
    return np.column_stack(columns).squeeze().tolist()
