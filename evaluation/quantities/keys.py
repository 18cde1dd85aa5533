"""The names under which links, pairs and coefficients are matched between truth and estimate."""

import re


def link_key(source: str, target: str) -> str:
    return f"{source}->{target}"


def pair_key(a: str, b: str) -> str:
    return f"{a},{b}"


def ratio_key(a: str, b: str, ratio: str) -> str:
    return f"{a},{b}@{ratio}"


def coefficient_key(oscillator: str, term: str) -> str:
    return f"{oscillator}:{term}"


def link_of(coefficient: str) -> str | None:
    """The link that a coefficient belongs to, or None for the constant and terms in the own phase."""
    target, term = coefficient.split(":")
    sources = [number for number in re.findall(r"p(\d+)", term) if number != target]
    return link_key("+".join(sources), target) if sources else None


def oscillators_in(key: str) -> list[int]:
    """The numbers in the key of an oscillator, a link or a pair."""
    return [int(number) for number in re.findall(r"\d+", key)]


def key_parts(key: str) -> list[str]:
    """What a key was made from."""
    return re.split("[,@]" if "@" in key else "->|[,:]", key)
