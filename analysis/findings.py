"""What the tables of a recording say, in sentences."""

from typing import Any

import numpy as np
from scipy.special import bdtrc

from ..common.page import number
from ..inference.units import SLOW, band_text, period_unit, rate_text
from .analysed import Analysed, lasting_links, sound
from .extraction import with_band_flag
from .gain_findings import gain_sentences, response_sentences
from .link_findings import cross_check, link_sentence

MAX_DESCRIBED = 12
"""In a larger network, the bands stand only in the report's settings."""


def recording_findings(analysed: Analysed) -> list[str]:
    found = [*analysed.opening]
    for name, signal in analysed.signals.items():
        if signal.proposed and len(analysed.signals) <= MAX_DESCRIBED:
            found.append(
                f"{name} has {signal.cycles:.0f} cycles in the band {band_text(signal.band)}, which was found for it."
            )
        for rate, band in signal.others.items() if len(analysed.signals) <= MAX_DESCRIBED else ():
            other = (
                f"{name} also has a rhythm at {rate_text(rate)}. To take that one, give a band of {band_text(band)}."
            )
            found.append(with_band_flag(other, name))
    last = gain_sentences(analysed) + response_sentences(analysed)
    if len(analysed.fit.oscillators) - len(analysed.fit.drivers) > 2:
        return found + _network(analysed) + cross_check(analysed) + _lockings(analysed, only_locked=True) + last
    for name, rows in analysed.tables["frequency"].dropna(subset="mean_hz").groupby("oscillator", sort=False):
        found.append(_rate(name, rows["mean_hz"]))
    for pair, rows in analysed.tables["coupling"].groupby(["source", "target"], sort=False):
        if pair in analysed.experiment.unseen:
            continue
        found.append(
            link_sentence(f"{pair[0]} → {pair[1]}", sound(analysed, rows), analysed.tests.alpha, analysed.pace)
        )
    found += cross_check(analysed)
    for pair, rows in analysed.tables["direction"].groupby(["a", "b"], sort=False):
        if not {pair, pair[::-1]} & set(analysed.experiment.unseen):
            found.append(_direction(pair[0], pair[1], sound(analysed, rows), len(rows)))
    return found + _lockings(analysed, only_locked=False) + last


def _rate(name: Any, rate: Any) -> str:
    mean = float(rate.mean())
    if rate.min() > 0 and mean < SLOW:
        unit, size = period_unit(mean)
        periods = [number(1 / own / size) for own in (mean, rate.iloc[0], rate.max(), rate.min())]
        found = f"{name} has a period of {periods[0]} {unit} on average ({mean:.4g} Hz)"
        first, least, most = periods[1:]
    else:
        found, unit = f"{name} runs at {number(mean)} Hz on average", "Hz"
        first, least, most = map(number, (rate.iloc[0], rate.min(), rate.max()))
    spread = f": {first} {unit} at first, and between {least} and {most} {unit} over the record"
    return f"{found}{spread * (len(rate) > 1)}."


def _network(analysed: Analysed) -> list[str]:
    rates, shares = analysed.tables["frequency"].groupby("oscillator")["mean_hz"].mean(), lasting_links(analysed)
    listing = ", ".join(f"{source} → {target}" for source, target in list(shares)[:20]) + (
        ", …" if len(shares) > 20 else ""
    )
    return [
        f"{len(rates)} oscillators have periods of {band_text((rates.min(), rates.max()))}, and "
        f"{rate_text(1 / (1 / rates).mean())} on average."
        if 0 < rates.min() <= rates.max() < SLOW
        else f"{len(rates)} oscillators run at {number(rates.min())} to {number(rates.max())} Hz.",
        f"Links that are significant in at least a fifth of the windows: {len(shares)}"
        + (f" ({listing})." if shares else "."),
        *_common_inputs(analysed),
        analysed.fit.basis_note,
    ]


def _common_inputs(analysed: Analysed) -> list[str]:
    table = analysed.tables["coupling"]
    rows = table[table["significant"] & table["flags"].str.contains("common_input")]
    links = ", ".join(dict.fromkeys(rows["source"] + " → " + rows["target"]))
    return [f"These are significant too, but may come from a rhythm that drives both ends: {links}."] if links else []


def _lockings(analysed: Analysed, only_locked: bool) -> list[str]:
    pairs = analysed.tables["sync"].groupby(["a", "b"], sort=False) if "sync" in analysed.tables else []
    return [_locking(pair[0], pair[1], rows) for pair, rows in pairs if rows["locked"].any() or not only_locked]


def _locking(a: Any, b: Any, rows: Any) -> str:
    parts = []
    for ratio, own in rows[rows["locked"]].groupby("ratio", sort=False):
        supported = int(own["supported"].sum())
        support = "all with" if supported == len(own) else f"{supported or 'none'} of them with"
        parts.append(f"{ratio} in {len(own)} of {rows['time'].nunique()} windows, {support} a significant coupling")
    if not parts:
        blind = int(rows.groupby("time")["p_sync"].count().eq(0).sum())
        rest = f"; {blind} windows have no p_sync" if blind else ""
        return f"No window shows {a} and {b} locked at {' or '.join(rows['ratio'].unique())}{rest}."
    caution = "" if rows["locked"].equals(rows["supported"]) else " Uncoupled oscillators near a ratio look locked too."
    verb = "are" if 2 * rows["supported"].sum() > rows["locked"].sum() else "may be"
    return f"{a} and {b} {verb} locked at {'; and at '.join(parts)}.{caution}"


def _direction(a: Any, b: Any, rows: Any, windows: int) -> str:
    if rows.empty:
        return f"No window can tell the direction between {a} and {b}; see the warnings."
    count, forward, backward = (
        len(rows),
        *(int((rows["significant"] & (way * rows["index"] > 0)).sum()) for way in (1, -1)),
    )
    # Each side of a 95% interval excludes the truth in 2.5% of windows by chance alone. And a single window among
    # several may be the one that is spoiled.
    beyond_chance = [
        n >= max(count / 5, min(windows, 2)) and bdtrc(n - 1, count, 0.025) < 0.03 for n in (forward, backward)
    ]
    if beyond_chance[0] == beyond_chance[1]:
        verdict = "The direction changes over time" if beyond_chance[0] else "No lasting direction stands out"
        return (
            f"{verdict} between {a} and {b}: of {count} usable windows, a significant index shows "
            f"{a} → {b} in {forward} and {b} → {a} in {backward}."
        )
    source, target, sign, clear = (a, b, 1, forward) if beyond_chance[0] else (b, a, -1, backward)
    return (
        f"{source} drives {target} more than the reverse: the index points that way in "
        f"{int((np.sign(rows['index']) == sign).sum())} of {count} usable windows, and is "
        f"significant in {clear}."
    )
