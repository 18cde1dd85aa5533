"""Inference of how noisy oscillators interact, and a benchmark that says how far to trust it.

The public names are those in ``__all__`` of `analysis`, `inference`, `simulators` and `evaluation`.
"""

__version__ = "0.2.0"
