"""The Morris–Lecar membrane of type I. Its firing sets in from a rate of 0, and a push mostly advances it."""

from .morris_lecar_2 import START, VARIABLES, drift

__all__ = ["PARAMETERS", "START", "VARIABLES", "drift"]

PARAMETERS = {"current": 50.0, "g_ca": 4.0, "v3": 12.0, "v4": 17.4, "phi": 1 / 15}
