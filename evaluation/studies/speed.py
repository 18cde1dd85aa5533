"""How fast the work is, each row beside another way of doing the same: warm, on one thread, in one run."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from ...inference import Fit, InferenceWarning, infer, surrogate_test
from ...inference.model.families import build_basis
from ...simulators.simulation import simulate
from ...simulators.spec import Floats
from ...simulators.systems.phase import FourierTerm, PhaseOscillators
from ...simulators.trajectory import Sampling
from ..configuration.scenario import load_scenario
from . import plain
from .timing import Row, best_time, within

SEED = np.random.SeedSequence(0)
RATES, STRENGTH = (1.1, 2.77), 0.3


def chain(size: int, seconds: float) -> Floats:
    """Phase oscillators at 100 Hz, each driven by the one before."""
    links = tuple(FourierTerm(target=i + 1, phases={i: 1, i + 1: -1}, sin=STRENGTH) for i in range(1, size))
    system = PhaseOscillators(frequency_hz=tuple(np.geomspace(*RATES, size)), noise=0.05, couplings=links)
    return simulate(system, Sampling(duration=seconds, substeps=1), SEED).phases


def finds_chain(fit: Fit) -> bool:
    """Whether a fit of `chain` with two oscillators has its rates and its coupling."""
    rates = fit.frequency().groupby("oscillator")["natural_hz"].mean()
    pull = fit.coefficients().query("term == 'sin(p1-p2)'").groupby("oscillator")["mean"].mean()
    return within(0.005)(rates, RATES) and within(0.03)(pull, (0, STRENGTH))


def inference_rows() -> Iterator[Row]:
    phases, work = chain(2, 2000), "infer: a pair, 2000 s at 100 Hz, covariance"
    waves = build_basis("pairwise", "12", 2).waves[1:]
    ours = partial(infer, phases, 100, propagation="covariance")

    def same_constants(fit: Any, theirs: Floats) -> bool:  # The prior and the D term move them a little.
        return within(0.01)(2 * np.pi * fit.frequency()["natural_hz"].to_numpy().reshape(-1, 2), theirs)

    yield Row(
        work,
        ours,
        "the sums by a dense NumPy design matrix",
        partial(plain.dense_sums, phases, 100, 50, waves),
        same_constants,
        "10",
    )
    yield Row(
        work,
        ours,
        "NumPy's sine and cosine alone",
        lambda: (np.sin(phases), np.cos(phases)),
        lambda fit, circle: finds_chain(fit) and within(1e-12)(circle[0] ** 2 + circle[1] ** 2, np.ones_like(phases)),
        "0.5",
    )
    yield Row(
        "the same with auto",
        partial(infer, phases, 100),
        "with covariance",
        ours,
        lambda *fits: all(map(finds_chain, fits)),
    )

    def one() -> Any:
        return infer(phases, 100, propagation="none").coupling()["strength"]

    def many(workers: int) -> Any:
        return surrogate_test(phases, 100, workers=workers)[["strength", "p_value"]]

    yield Row(
        "100 surrogates", partial(many, 1), "one inference", one, lambda a, b: within(1e-12)(a["strength"], b), "0.01"
    )
    yield Row("100 surrogates on 2 cores", partial(many, 2), "on one", partial(many, 1), within(1e-12), "1.7")


def dynabayes_rows() -> Iterator[Row]:
    if not find_spec("dynabayes"):
        print("DynaBayes is not installed, so its rows are left out: pip install dynabayes")
        return
    for size in (2, 10):
        phases, numbers = chain(size, 2000), range(1, size + 1)
        terms = {
            str(i): [f"sin(p{j})" for j in numbers] + [f"sin(p{min(i, j)}-p{max(i, j)})" for j in numbers if j != i]
            for i in numbers
        }

        def agree(fit: Any, theirs: Any, size: int = size) -> bool:
            ours = fit.coefficients()["mean"].to_numpy().reshape(-1, size, 2 * size)
            return within(1e-4)(ours[:, :, : size + 1], theirs.params[:, :, : size + 1])

        ours = partial(infer, phases, 100, propagation="covariance", pw=0.02, basis=terms, solver="joint")
        theirs = partial(import_module("dynabayes").run_inference, phases.T, 0.01, pr=0.02, window_seconds=50)
        yield Row(f"DynaBayes's model, {size} oscillators", ours, "DynaBayes", theirs, agree, "4")


def simulation_rows() -> Iterator[Row]:
    for label, name in (("phase", "stationary"), ("Poincaré", "poincare_tracking"), ("van der Pol", "van_der_pol")):
        case = next(iter(load_scenario(name).cases.values()))
        sampling = Sampling(
            duration=100_000 / case.sampling.fs / case.sampling.substeps,
            fs=case.sampling.fs,
            substeps=case.sampling.substeps,
            burn_in=0,
        )
        ours, theirs = (partial(simulate, case.system, sampling, SEED, scheme) for scheme in ("numba", "sdeint"))
        yield Row(
            f"100,000 steps of {label} oscillators",
            ours,
            "sdeint",
            theirs,
            lambda a, b: within(1e-7)(a.phases, b.phases),
            "100",
        )


def other_rows() -> Iterator[Row]:
    # Just outside the tongue, where nearly every sample needs the whole search.
    system = PhaseOscillators(
        omega=(6.5, 6.1), noise=0.05, couplings=(FourierTerm(target=2, phases={1: 1, 2: -1}, sin=0.3),)
    )
    fit = infer(simulate(system, Sampling(duration=50), SEED).phases, 100, propagation="none")
    work = "p_sync of a window, 1000 samples, order 2"
    yield Row(
        work,
        lambda: fit.sync()["p_sync"].iloc[0],
        "a dense scan in NumPy",
        partial(plain.p_sync, fit, 1000),
        within(0.06),
    )

    network = load_scenario("network_random").cases["N=100"]
    run = simulate(network.system, network.sampling, SEED)
    links = {(str(sources[0]), str(target)) for sources, target, _ in run.system.links(np.zeros(1))}

    def f1(**options: Any) -> float:
        table = infer(run.phases, run.fs, window=1000, **options).coupling().query("significant")
        found = set(zip(table["source"], table["target"], strict=True))
        return 2 * len(found & links) / (len(found) + len(links))

    dense = partial(f1, basis="difference", order=1, propagation="none")
    yield Row(
        "links of 100 oscillators, 1000 s at 50 Hz",
        f1,
        "every phase-difference term",
        dense,
        lambda *both: min(both) >= 0.98,
    )


def scaling_rows() -> Iterator[tuple[tuple[str, int, int, int], Any]]:
    for rule in ("covariance", "auto"):
        for size, seconds, order in (
            (2, 2000, 2),
            (2, 20_000, 2),
            (2, 2000, 1),
            (2, 2000, 4),
            (4, 2000, 2),
            (10, 2000, 2),
            (30, 2000, 2),
        ):
            yield (
                (rule, size, seconds, order),
                partial(infer, chain(size, seconds), 100, order=order, propagation=rule),
            )


def report(scaling: bool, show: Callable[[str], None]) -> pd.DataFrame:
    """The table, each row of which is also shown in Markdown as soon as it is measured."""
    with threadpool_limits(1), warnings.catch_warnings(action="ignore", category=InferenceWarning):
        return _scaling(show) if scaling else _ratios(show)


def _scaling(show: Callable[[str], None]) -> pd.DataFrame:
    show("| Rule | Oscillators | Record (s) | Order | Seconds | Over its first row | Peak MB |\n" + "|---" * 7 + "|")
    rows, first = [], {}
    for case, work in scaling_rows():
        seconds, peak, _ = best_time(work)
        rows.append((*case, seconds, seconds / first.setdefault(case[0], seconds), peak))
        show("| {} | {} | {} | {} | {:.3g} | {:.3g} | {:.0f} |".format(*rows[-1]))
    return pd.DataFrame(rows, columns=["rule", "oscillators", "record_seconds", "order", "seconds", "ratio", "peak_mb"])


def _ratios(show: Callable[[str], None]) -> pd.DataFrame:
    show("| Work | Seconds | Peak MB | Beside | Seconds | Theirs over ours | Target |\n" + "|---" * 7 + "|")
    rows = []
    for row in (row for make in (inference_rows, dynabayes_rows, simulation_rows, other_rows) for row in make()):
        (ours, peak, result), (theirs, _, expected) = best_time(row.ours), best_time(row.theirs)
        agreed = bool(row.agree(result, expected))
        rows.append((row.work, ours, peak, row.beside, theirs, theirs / ours if agreed else np.nan, row.target, agreed))
        ratio = f"{theirs / ours:.3g}" if agreed else "the answers differ"
        show(f"| {row.work} | {ours:.3g} | {peak:.0f} | {row.beside} | {theirs:.3g} | {ratio} | {row.target} |")
    columns = ["work", "seconds", "peak_mb", "beside", "their_seconds", "ratio", "target", "agreed"]
    return pd.DataFrame(rows, columns=columns)
