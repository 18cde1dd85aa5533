"""Textbook oscillators, each in the units and the time of its own equations. The system ``limit_cycles`` joins them.

A new one is one file here. It defines ``VARIABLES``, ``PARAMETERS`` with their defaults, a ``START`` that falls onto
the cycle, and ``drift(state, p, out)`` as a user's SDE does. Forces, noise and sensors act on the first variable.
"""
