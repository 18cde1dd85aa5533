"""The false links among real signals that cannot interact, since they are from different recordings.

    python -m phasebench.evaluation.studies.strangers FOLDER [--fs RATE] [--pairings COUNT] [--seed SEED]

Each pairing takes a channel from each of two recordings in the folder, at random, and cuts the longer at a random place
to the length of the shorter. As many more take two channels of one recording, and turn one of them round in time by a
fifth to four fifths of its length. Each goes through `analyze` with its defaults.
"""

import argparse
import sys
import warnings
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
from joblib import cpu_count

from ...analysis import analyze
from ...analysis.readers import read_recording
from ...analysis.readers.recording import Channel, ReadOptions
from ...common.arrays import Floats
from ...common.errors import UsageError
from ...common.parallel import side_by_side
from ...inference import InferenceWarning, InputError
from ...inference.show.reading import doubted

Signal = tuple[Floats, float]
"""Its samples, and their rate in Hz."""
KINDS = APART, MOVED = "Different recordings", "One recording, moved in time"
LEVELS = (0.05, 0.01)
LONGER = 20
"""Recordings that differ by this factor in length are on different scales of time."""


def recordings_in(folder: Path, fs: float | None) -> dict[str, list[Signal]]:
    """``fs`` is the rate of the files that give none. A file that cannot be read is named, and left out."""
    if not folder.is_dir():
        raise UsageError(f"there is no folder {folder}")
    recordings = {}
    for path in sorted(path for path in folder.iterdir() if path.is_file()):
        # A header stands for all the files of its record.
        if not any(path.with_suffix(header).exists() for header in {".hea", ".vhdr", ".set"} - {path.suffix}):
            try:
                recordings[path.name] = _signals(path, None, fs)
            except InputError as error:
                print(f"{path.name} is left out: {error}", file=sys.stderr)
    return {name: signals for name, signals in recordings.items() if signals}


def _signals(path: Path, *rates: float | None) -> list[Signal]:
    """At the first of these rates with which the file can be read."""
    try:
        recording = read_recording(path, ReadOptions(rates[0]))
        channels = [recording.channel(name) for name in recording.names if name not in recording.spare]
    except InputError:
        if not any(rates[1:]):
            raise
        return _signals(path, *rates[1:])
    return [(one.parted, one.fs) for one in channels if isinstance(one, Channel) and one.times is None]


def pairing(recordings: list[list[Signal]], kind: str, rng: np.random.Generator) -> list[Signal]:
    if kind == MOVED:
        signals = recordings[rng.choice([k for k, signals in enumerate(recordings) if len(signals) > 1])]
        kept, (values, fs) = (signals[k] for k in rng.choice(len(signals), 2, replace=False))
        return [kept, (np.roll(values, round(len(values) * rng.uniform(0.2, 0.8))), fs)]
    pairs = _comparable(recordings)
    chosen = [signals[rng.integers(len(signals))] for signals in pairs[rng.integers(len(pairs))]]
    seconds = min(len(values) / fs for values, fs in chosen)
    starts = [rng.integers(len(values) - int(seconds * fs) + 1) for values, fs in chosen]
    return [(values[start : start + int(seconds * fs)], fs) for start, (values, fs) in zip(starts, chosen, strict=True)]


def _comparable(recordings: list[list[Signal]]) -> list[tuple[list[Signal], ...]]:
    """The pairs of recordings whose lengths are alike, or all pairs if there are none."""
    pairs = list(combinations(recordings, 2))
    ratios = [len(first[0][0]) / first[0][1] / (len(second[0][0]) / second[0][1]) for first, second in pairs]
    return [pair for pair, ratio in zip(pairs, ratios, strict=True) if 1 / LONGER < ratio < LONGER] or list(pairs)


def p_values(signals: list[Signal]) -> tuple[Floats, Floats, Floats] | None:
    """Of the windows, of the whole record, and of that where it is calibrated.

    They are 1 for a link that carries a warning. A pairing that is refused gives None.
    """
    samples, rates = (dict(zip("ab", part, strict=True)) for part in zip(*signals, strict=True))
    try:
        with warnings.catch_warnings(action="ignore", category=InferenceWarning):
            fit = analyze(samples, rates, input="signals", surrogates=0).fit
    except InputError:
        return None
    tested = [table.dropna(subset="p_value") for table in (fit.coupling(), fit.links())]
    windows, records = (np.where(doubted(table), 1, table["p_value"]) for table in tested)
    return windows, records, records[~tested[1]["flags"].str.contains("uncalibrated").to_numpy(dtype=bool)]


def false_links(folder: Path, fs: float | None, pairings: int, seed: int) -> pd.DataFrame:
    """The share at each level, for each kind of pairing and each kind of test that `p_values` gives."""
    recordings, rng, rows = list(recordings_in(folder, fs).values()), np.random.default_rng(seed), []
    if len(recordings) < 2:
        raise UsageError(f"{folder} holds {len(recordings)} recordings of signals that can be read, and two are needed")
    for kind in KINDS[: 1 + any(len(signals) > 1 for signals in recordings)]:
        works = [partial(p_values, pairing(recordings, kind, rng)) for _ in range(pairings)]
        results = [result for result in side_by_side(works, "Pairing", cpu_count()) if result]
        for k, unit in enumerate(("windows", "records", "calibrated records")):
            tests = pd.Series(np.concatenate([[], *(result[k] for result in results)]))
            rows.append((kind, len(results), unit, len(tests), *((tests <= level).mean() for level in LEVELS)))
    return pd.DataFrame(rows, columns=pd.Index(["kind", "pairings", "unit", "tests", *map(str, LEVELS)]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--fs", type=float, help="the rate in Hz of the files that give none")
    parser.add_argument("--pairings", type=int, default=100, help="of each kind")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    try:
        table = false_links(given.folder, given.fs, given.pairings, abs(given.seed))
    except (UsageError, InputError) as error:
        sys.exit(str(error))
    print("| Pairings | Analysed | Links tested | False at 5% | False at 1% |\n|---|---|---|---|---|")
    for label, analysed, unit, count, *shares in table.itertuples(index=False):
        print(f"| {label} | {analysed} | {count} in {unit} | {shares[0]:.1%} | {shares[1]:.1%} |")
