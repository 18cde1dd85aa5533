"""What the tables of a recording say, in sentences."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import bdtrc

from ..common.messages import Message, a_band
from ..common.page import number
from ..common.units import SLOW, band_text, period_unit, rate_text
from ..inference.show.reading import established, lasting_links
from .analysed import Analysed, sound
from .gain_findings import gain_sentences, response_sentences
from .link_findings import cross_check, link_sentence

MAX_DESCRIBED = 12
"""In a larger network, the bands stand only in the report's settings."""


def recording_findings(analysed: Analysed) -> list[str]:
    """What was read, since all else rests on it; then the interactions; then the details."""
    is_network = len(analysed.fit.oscillators) - len(analysed.fit.drivers) > 2
    rates = analysed.tables["frequency"].dropna(subset="mean_hz").groupby("oscillator", sort=False)
    return [
        *analysed.opening,
        *(_network(analysed) if is_network else _pair(analysed)),
        *_lockings(analysed, only_locked=is_network),
        *gain_sentences(analysed),
        *response_sentences(analysed),
        *(_rate(name, rows["mean_hz"]) for name, rows in rates if not is_network),
        *(_bands(analysed) if len(analysed.signals) <= MAX_DESCRIBED else ()),
        *cross_check(analysed),
    ]


def _pair(analysed: Analysed) -> list[str]:
    """The clearer link comes first."""
    unseen, sentences = set(analysed.experiment.unseen), []
    links: list[Any] = list(analysed.tables["coupling"].groupby(["source", "target"], sort=False))
    for pair, rows in sorted(links, key=lambda link: -established(link[1]).sum()):
        if pair not in unseen:
            sentences.append(
                link_sentence(" → ".join(pair), sound(analysed, rows), analysed.tests.alpha, analysed.pace)
            )
    for pair, rows in analysed.tables["direction"].groupby(["a", "b"], sort=False):
        if not {pair, pair[::-1]} & unseen:
            sentences.append(_direction(pair[0], pair[1], sound(analysed, rows), len(rows)))
    return sentences


def _bands(analysed: Analysed) -> Iterator[str]:
    for name, signal in analysed.signals.items():
        if signal.proposed:
            yield f"{name} has {signal.cycles:.0f} cycles in the band {band_text(signal.band)}, which was found for it."
        for rate, band in signal.others.items():
            other = f"{name} also has a rhythm at {rate_text(rate)}."
            yield Message(other, " To take that one, give ", a_band(band), ".").about(name)


def _rate(name: Any, rate: Any) -> str:
    mean = float(rate.mean())
    if rate.min() > 0 and mean < SLOW:
        unit, size = period_unit(mean)
        periods = [number(1 / hertz / size) for hertz in (mean, rate.iloc[0], rate.max(), rate.min())]
        sentence = f"{name} has a period of {periods[0]} {unit} on average ({mean:.4g} Hz)"
        first, least, most = periods[1:]
    else:
        sentence, unit = f"{name} runs at {number(mean)} Hz on average", "Hz"
        first, least, most = map(number, (rate.iloc[0], rate.min(), rate.max()))
    if len(rate) == 1:
        return f"{sentence}."
    if least == most:
        return f"{sentence}, and the same in every window."
    return f"{sentence}: {first} {unit} at first, and between {least} and {most} {unit} over the record."


def _network(analysed: Analysed) -> list[str]:
    rates = analysed.tables["frequency"].groupby("oscillator")["mean_hz"].mean()
    shares = lasting_links(analysed.tables["coupling"])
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
    for ratio, locked_rows in rows[rows["locked"]].groupby("ratio", sort=False):
        supported = int(locked_rows["supported"].sum())
        support = "all with" if supported == len(locked_rows) else f"{supported or 'none'} of them with"
        parts.append(
            f"{ratio} in {len(locked_rows)} of {rows['time'].nunique()} windows, {support} a significant coupling"
        )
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
