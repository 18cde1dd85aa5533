"""Changes to the scenario of a fit: a link of another strength, and a record of another length."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import numpy as np

from ...common.arrays import Floats
from ...common.terms import read_term, signed_term

Ends = tuple[str, str]
"""The source and the target of a link, by their names. A joint source reads ``a+b``."""
World = dict[str, Any]


def strength_in(scenario: World, link: Ends) -> float:
    """Its mean over the record."""
    times = np.linspace(0, scenario["sampling"]["duration"], 201)
    terms, of_link = _terms_of(scenario, link)
    return float(np.sqrt(sum(_at(terms[text], times) ** 2 for text in of_link)).mean()) if of_link else 0.0


def with_strengths(scenario: World, strengths: Mapping[Ends, float], keeps_form: bool) -> World:
    """A link that does not keep its form becomes a steady sine of the phase difference."""
    scenario = deepcopy(scenario)
    names = [oscillator["name"] for oscillator in scenario["system"]["oscillators"]]
    for link, strength in strengths.items():
        (terms, of_link), fitted = _terms_of(scenario, link), strength_in(scenario, link)
        sizes = {text: terms.pop(text) for text in of_link}
        if strength and keeps_form and fitted:
            terms |= {text: _scaled(size, strength / fitted) for text, size in sizes.items()}
        elif strength:
            term, sign = signed_term("sin", tuple((name == link[0]) - (name == link[1]) for name in names))
            terms[str(term)] = sign * strength
    return scenario


def lasting(scenario: World, duration: float, start: float) -> World:
    """The same world with no gaps, for another duration.

    Its courses run to and fro, from the share ``start`` of such a round, and a drive goes on evenly.
    """
    scenario, old = deepcopy(scenario), scenario["sampling"]["duration"]
    times = np.linspace(0, duration, int(np.clip(200 * duration / old, 2, 5000)))
    within = old - np.abs((times + 2 * start * old) % (2 * old) - old)
    for oscillator in scenario["system"]["oscillators"]:
        if cycles := oscillator.get("cycles"):
            period = float(np.median(np.diff(cycles)))
            oscillator["cycles"] = (period * np.arange(duration // period + 2)).tolist()
        for text, size in oscillator.get("terms", {}).items():
            if isinstance(size, dict):
                values = _at(size, within).tolist()
                oscillator["terms"][text] = {"kind": "ramp", "times": times.tolist(), "values": values}
    for sensor in scenario["sensors"]:
        sensor.pop("gaps", None)
    return scenario | {"sampling": scenario["sampling"] | {"duration": duration}, "scoring": {"step": duration / 20}}


def rates_in(scenario: World) -> dict[str, float]:
    """The mean natural one of each oscillator, in Hz."""
    times = np.linspace(0, scenario["sampling"]["duration"], 201)
    return {
        oscillator["name"]: 1 / float(np.median(np.diff(oscillator["cycles"])))
        if "cycles" in oscillator
        else float(np.abs(_at(oscillator["terms"]["const"], times)).mean() / (2 * np.pi))
        for oscillator in scenario["system"]["oscillators"]
    }


def noise_in(scenario: World, name: str) -> float:
    """In rad²/s."""
    noise, place = np.array(scenario["system"]["noise"], dtype=float), list(rates_in(scenario)).index(name)
    return float(noise[(place,) * noise.ndim])


def _terms_of(scenario: World, link: Ends) -> tuple[dict[str, Any], list[str]]:
    """The target's terms, and those among them that make the link."""
    oscillators = scenario["system"]["oscillators"]
    names = [oscillator["name"] for oscillator in oscillators]
    terms = oscillators[target := names.index(link[1])]["terms"]
    sources = {text: read_term(text, len(names))[0].sources(target) for text in terms}
    return terms, [text for text, places in sources.items() if "+".join(names[i] for i in places) == link[0]]


def _at(size: Any, times: Floats) -> Floats:
    if not isinstance(size, dict):
        return np.full(len(times), float(size))
    if size["kind"] == "steps":
        return np.array(size["values"])[np.searchsorted(size["times"][1:], times, "right")]
    return np.interp(times, size["times"], size["values"])


def _scaled(size: Any, factor: float) -> Any:
    return size | {"values": [factor * x for x in size["values"]]} if isinstance(size, dict) else factor * size
