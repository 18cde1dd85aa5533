"""Dynamical Bayesian inference of interacting phases (Duggento et al., Phys. Rev. E 86, 061126, 2012).

The names in ``__all__`` are public and stay stable. The submodules are not.
"""

from .batch import infer
from .checks import InferenceWarning, InputError
from .fit import Fit
from .signals.extract import extract_phase
from .stream import Stream

__all__ = ["Fit", "InferenceWarning", "InputError", "Stream", "extract_phase", "infer"]
