"""Scenarios, methods under test, scores and reports. Internal: use the command line."""
