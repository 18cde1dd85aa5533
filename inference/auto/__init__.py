"""Propagation that tunes itself: each coefficient follows the path model that the evidence favours."""
