"""Metrics of one replicate, and their summary over replicates."""
