"""From a recording to tables, findings and a report.

The names in ``__all__`` are public and stay stable. The submodules are not.
"""

from .pipeline import analyze
from .result import Analysis

__all__ = ["Analysis", "analyze"]
