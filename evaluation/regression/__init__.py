"""The comparison of two runs: did accuracy get worse?"""

from .comparison import Comparison, compare_runs

__all__ = ["Comparison", "compare_runs"]
