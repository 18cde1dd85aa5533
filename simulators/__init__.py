"""Noisy oscillators with known truth.

The names in ``__all__`` are public and stay stable. The submodules are not.
"""

from .simulated import Simulated, simulate

__all__ = ["Simulated", "simulate"]
