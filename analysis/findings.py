"""What the tables of a recording say, in sentences."""

from collections.abc import Iterator
from itertools import combinations
from typing import Any

from ..common.messages import Message, a_band
from ..common.page import number
from ..common.units import SLOW, band_text, period_unit, rate_text
from ..inference.show.reading import doubted, real_links
from .analysed import Analysed
from .gain_findings import gain_sentences, response_sentences
from .link_findings import cross_check, joint_sentences, pair_sentences
from .verdicts import Verdict, Verdicts

LOOK_LOCKED = "Uncoupled oscillators near a ratio look locked too."
MAX_DESCRIBED = 12
"""In a larger network, the bands stand only in the report's settings."""


def recording_findings(analysed: Analysed) -> list[str]:
    """What was read, since all else rests on it; then the interactions; then the details."""
    is_network, verdicts = len(analysed.fit.oscillators) - len(analysed.fit.drivers) > 2, Verdicts(analysed)
    rates = analysed.tables["frequency"].dropna(subset="mean_hz").groupby("oscillator", sort=False)
    pairs = () if is_network else combinations(analysed.fit.oscillators, 2)
    return [
        *analysed.opening,
        *(_network(analysed) if is_network else ()),
        *(sentence for pair in pairs for sentence in pair_sentences(analysed, verdicts.of(*pair))),
        *(() if is_network else joint_sentences(analysed)),
        *_lockings(analysed, verdicts, only_locked=is_network),
        *gain_sentences(analysed, verdicts),
        *response_sentences(analysed),
        *(_rate(name, rows["mean_hz"]) for name, rows in rates if not is_network),
        *(_bands(analysed) if len(analysed.signals) <= MAX_DESCRIBED else ()),
        *cross_check(analysed),
    ]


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
    shares = real_links(analysed.tables["links"], analysed.tables["coupling"])
    listing = ", ".join(f"{source} → {target}" for source, target in list(shares)[:20]) + (
        ", …" if len(shares) > 20 else ""
    )
    return [
        f"{len(rates)} oscillators have periods of {band_text((rates.min(), rates.max()))}, and "
        f"{rate_text(1 / (1 / rates).mean())} on average."
        if 0 < rates.min() <= rates.max() < SLOW
        else f"{len(rates)} oscillators run at {number(rates.min())} to {number(rates.max())} Hz.",
        f"Links that are significant over the whole record: {len(shares)}" + (f" ({listing})." if shares else "."),
        *_doubted_links(analysed),
        *["Quote no strength of a link that is flagged apparent, but for its slow_strength."]
        * bool(analysed.tables["links"].query("significant")["flags"].str.contains("apparent").any()),
        analysed.fit.basis_note,
    ]


def _doubted_links(analysed: Analysed) -> list[str]:
    table = analysed.tables["links"]
    rows = table[table["significant"] & doubted(table)]
    links = ", ".join(rows["source"] + " → " + rows["target"])
    return [f"These are significant too, but may come from crosstalk or a common input: {links}."] if links else []


def _lockings(analysed: Analysed, verdicts: Verdicts, only_locked: bool) -> list[str]:
    pairs: list[Any] = (
        list(analysed.tables["sync"].groupby(["a", "b"], sort=False)) if "sync" in analysed.tables else []
    )
    return [_locking(verdicts.of(*pair), rows) for pair, rows in pairs if rows["locked"].any() or not only_locked]


def _locking(verdict: Verdict, rows: Any) -> str:
    pair, parts = f"{verdict.a} and {verdict.b}", []
    for ratio, locked in rows[rows["locked"]].groupby("ratio", sort=False):
        supported = int(locked["supported"].sum()) * verdict.held
        support = f", {'all' if supported == len(locked) else f'{supported} of them'} with a significant coupling"
        parts.append(f"{ratio} in {len(locked)} of {rows['time'].nunique()} windows" + support * bool(supported))
    if not parts:
        blind = int(rows.groupby("time")["p_sync"].count().eq(0).sum())
        rest = f"; {blind} windows have no p_sync" if blind else ""
        return f"No window shows {pair} locked at {' or '.join(rows['ratio'].unique())}{rest}."
    if not verdict.held:
        why = "their coupling is not shown to hold them" if verdict.acting else "no coupling is shown to hold them"
        return f"{pair} may be locked at {'; and at '.join(parts)}, but {why}. {LOOK_LOCKED}"
    verb = "are" if 2 * rows["supported"].sum() > rows["locked"].sum() else "may be"
    return f"{pair} {verb} locked at {'; and at '.join(parts)}." + f" {LOOK_LOCKED}" * (
        not rows["locked"].equals(rows["supported"])
    )
