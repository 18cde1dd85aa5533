"""Phase transfer entropy from pyPTE. Its test asks which way a pair points, so it can find one link of two at most."""

import itertools
import warnings

import pyPTE
from rhythms import windows


def run(signals, fs, window, binning="auto", delay="zero-crossing", shifts=99):
    warnings.simplefilter("ignore")
    coupling, direction = [], []
    for time, part, _, _ in windows(signals, fs, window, 16):
        test = pyPTE.surrogate_test(
            part, n_surrogates=shifts, seed=0, binning=binning, delay=delay, centre_on_null=True
        )
        for a, b in itertools.permutations(range(len(part)), 2):
            lead, p_value = test.dPTE[a, b] - test.null_mean[a, b], test.p_values[a, b]
            ahead = p_value / 2 if lead > 0 else 1 - p_value / 2
            coupling.append({"time": time, "source": a + 1, "target": b + 1, "p_value": ahead})
            if a < b:
                index = min(max(2 * lead, -1), 1)
                direction.append({"time": time, "a": a + 1, "b": b + 1, "index": index, "significant": p_value <= 0.05})
    return {"coupling": coupling, "direction": direction}
