"""Noisy oscillators with known truth.

The names in ``__all__`` are public and stay stable. The submodules are not.
"""

from .reduction.cycle import LimitCycle, reduce_phase
from .simulated import Simulated, simulate

__all__ = ["LimitCycle", "Simulated", "reduce_phase", "simulate"]
