"""Validated scenarios, methods and run profiles."""
