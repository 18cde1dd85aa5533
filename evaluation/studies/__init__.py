"""Checks of the benchmark itself, each run with python -m."""
