"""Intrinsic synchronization: whether the inferred dynamics would lock without their noise."""
