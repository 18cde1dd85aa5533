"""A simulation's seed follows from names and numbers alone, so job order and core count cannot move it."""

import hashlib
import json

import numpy as np

TRAINING = -1
"""In place of a run's seed, which is never negative."""


def entropy(seed: int, scenario: str, variant: str) -> int:
    """48 bits, which every JSON reader keeps exact."""
    return int.from_bytes(hashlib.sha256(json.dumps([seed, scenario, variant]).encode()).digest()[:6], "big")


def replicate_seed(seed: int, scenario: str, variant: str, replicate: int) -> np.random.SeedSequence:
    return np.random.SeedSequence(entropy(seed, scenario, variant), spawn_key=(replicate,))


def record_name(seed: int, scenario: str, variant: str, replicate: int) -> str:
    """A name that does not give the variant away. Its first letter keeps a spreadsheet from reading it as a number."""
    return "r" + hashlib.sha256(json.dumps([seed, scenario, variant, replicate]).encode()).hexdigest()[:10]
