"""From a recording to tables, findings and a report.

The names in ``__all__`` are public and stay stable. The submodules are not.
"""

from .groups.result import Group
from .groups.study import analyze_group
from .pipeline import analyze
from .result import Analysis

__all__ = ["Analysis", "Group", "analyze", "analyze_group"]
