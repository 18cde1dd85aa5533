"""The work that `phasebench speed` times, each piece beside another way of doing it or beside a floor."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from joblib import cpu_count

from ...common.arrays import Floats
from ...inference import Fit, extract_phase, infer, infer_signals, infer_states, surrogate_test
from ...inference.model.families import build_basis
from ...simulators import simulate as simulate_scenario
from ...simulators.simulation import simulate
from ...simulators.systems.phase import FourierTerm, PhaseOscillators
from ...simulators.trajectory import Sampling
from ..configuration.scenario import load_scenario
from . import plain
from .timing import SpeedRow, within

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


def _circle(phases: Floats) -> tuple[str, Callable[[], Any], Callable[[Any, Any], bool]]:
    """The floor of any inference, and the check of both answers."""

    def agree(fit: Fit, circle: tuple[Floats, Floats]) -> bool:
        return finds_chain(fit) and within(1e-12)(circle[0] ** 2 + circle[1] ** 2, np.ones_like(phases))

    return "NumPy's sine and cosine alone", lambda: (np.sin(phases), np.cos(phases)), agree


def default_rows() -> Iterator[SpeedRow]:
    phases, work = chain(2, 2000), "infer by default: a pair, 200,000 samples"
    yield SpeedRow(work, partial(infer, phases, 100), *_circle(phases), "0.167")
    if find_spec("dynabayes"):

        def agree(fit: Fit, theirs: Any) -> bool:
            return finds_chain(fit) and within(0.005)(theirs.params[:, :, 0].mean(axis=0) / (2 * np.pi), RATES)

        ours = partial(infer, phases, 100, basis=_dynabayes_terms(2))
        yield SpeedRow("auto on DynaBayes's model of four terms", ours, "DynaBayes", _dynabayes(phases), agree, "1")

    signals = np.cos(phases) + np.random.default_rng(SEED).normal(scale=0.05, size=phases.shape)

    def in_two_steps() -> Fit:
        return infer(np.column_stack([extract_phase(signal, 100) for signal in signals.T]), 100)

    def have_the_rates(fit: Fit, theirs: Fit) -> bool:  # The filter removes the coupling.
        return finds_chain(fit) and within(0.005)(theirs.frequency().groupby("oscillator")["mean_hz"].mean(), RATES)

    ours = partial(infer_signals, signals, 100)
    yield SpeedRow(
        "infer_signals, the same length", ours, "wavelet phases and infer", in_two_steps, have_the_rates, "1"
    )

    record = simulate_scenario("limit_cycles", "van der Pol,far,states")
    states = dict(zip("12", np.hsplit(np.asarray(record.signals), 2), strict=True))

    def have_the_link(*fits: Fit) -> bool:
        return all(fit.links(alpha=0.01)["significant"].tolist() == [True, False] for fit in fits)

    yield SpeedRow(
        "infer_states: two variables of each of a pair, 30,000 samples",
        partial(infer_states, states, record.fs),
        "infer_signals on one of them",
        partial(infer_signals, {name: values[:, 0] for name, values in states.items()}, record.fs),
        have_the_link,
        "0.5",
    )


def command_rows() -> Iterator[SpeedRow]:
    """Each side is a whole process, which may use every core."""
    run = simulate_scenario("cardiorespiratory", changes={"sampling.duration": 600, "sampling.fs": 500})
    with TemporaryDirectory() as folder:
        np.save(record := Path(folder, "record.npy"), np.asarray(run.signals))

        def python(*arguments: Any, **variables: str) -> str:
            command = [sys.executable, "-P", *map(str, arguments)]
            return subprocess.run(command, capture_output=True, text=True, env=os.environ | variables).stdout

        def with_empty_cache() -> str:
            with TemporaryDirectory() as cache:
                return analyze(NUMBA_CACHE_DIR=cache)

        found = "The coupling 2 → 1 is significant"
        (command,) = entry_points(group="console_scripts", name="phasebench")
        analyze = partial(python, "-m", command.module, "analyze", record, "--fs", 500, "--out", f"{folder}/out")
        yield SpeedRow(
            "analyze: 10 minutes of ECG and breathing, from file to report",
            analyze,
            "starting Python with its libraries",
            partial(python, "-c", "import matplotlib.figure, numba, pandas, scipy.signal; print('ready')"),
            lambda ours, theirs: found in ours and "ready" in theirs,
            "0.455",
            threads=cpu_count(),
        )
        yield SpeedRow(
            "the same, with nothing compiled yet",
            with_empty_cache,
            "a later one",
            analyze,
            lambda *both: all(found in said for said in both),
            threads=cpu_count(),
            least_runs=1,
        )


def _dynabayes(phases: Floats) -> Callable[[], Any]:
    return partial(import_module("dynabayes").run_inference, phases.T, 0.01, pr=0.02, window_seconds=50)


def _dynabayes_terms(size: int) -> dict[str, list[str]]:
    numbers = range(1, size + 1)
    return {
        str(i): [f"sin(p{j})" for j in numbers] + [f"sin(p{min(i, j)}-p{max(i, j)})" for j in numbers if j != i]
        for i in numbers
    }


def inference_rows() -> Iterator[SpeedRow]:
    phases, work = chain(2, 2000), "infer: a pair, 2000 s at 100 Hz, covariance"
    waves = build_basis("pairwise", "12", 2).waves[1:]
    ours = partial(infer, phases, 100, propagation="covariance")

    circle = _circle(phases)

    def same_constants(fit: Any, theirs: Floats) -> bool:  # The prior and the D term move them a little.
        return within(0.01)(2 * np.pi * fit.frequency()["natural_hz"].to_numpy().reshape(-1, 2), theirs)

    yield SpeedRow(
        work,
        ours,
        "the sums by a dense NumPy design matrix",
        partial(plain.dense_sums, phases, 100, 50, waves),
        same_constants,
    )
    yield SpeedRow(work, ours, *circle, "0.5")

    def one() -> Any:
        return infer(phases, 100, propagation="none").coupling()["strength"]

    def many(workers: int) -> Any:
        return surrogate_test(phases, 100, workers=workers)[["strength", "p_value"]]

    yield SpeedRow(
        "100 surrogates", partial(many, 1), "one inference", one, lambda a, b: within(1e-12)(a["strength"], b), "0.01"
    )
    yield SpeedRow("100 surrogates on 2 cores", partial(many, 2), "on one", partial(many, 1), within(1e-12), "1.7")


def dynabayes_rows() -> Iterator[SpeedRow]:
    if not find_spec("dynabayes"):
        print("DynaBayes is not installed, so its rows are left out: pip install dynabayes")
        return
    for size in (2, 10):
        phases, terms = chain(size, 2000), _dynabayes_terms(size)

        def agree(fit: Any, theirs: Any, size: int = size) -> bool:
            ours = fit.coefficients()["mean"].to_numpy().reshape(-1, size, 2 * size)
            return within(1e-4)(ours[:, :, : size + 1], theirs.params[:, :, : size + 1])

        ours = partial(infer, phases, 100, propagation="covariance", pw=0.02, basis=terms, solver="joint")
        yield SpeedRow(f"DynaBayes's model, {size} oscillators", ours, "DynaBayes", _dynabayes(phases), agree, "4")


def simulation_rows() -> Iterator[SpeedRow]:
    def phases_of(*arguments: Any) -> Floats:
        return simulate(*arguments).phases

    for label, name in (("phase", "stationary"), ("Poincaré", "poincare_tracking"), ("van der Pol", "van_der_pol")):
        case = next(iter(load_scenario(name).cases.values()))
        sampling = Sampling(
            duration=100_000 / case.sampling.fs / case.sampling.substeps,
            fs=case.sampling.fs,
            substeps=case.sampling.substeps,
            burn_in=0,
        )
        ours, theirs = (partial(phases_of, case.system, sampling, SEED, scheme) for scheme in ("numba", "sdeint"))
        yield SpeedRow(f"100,000 steps of {label} oscillators", ours, "sdeint", theirs, within(1e-7), "100")


def locking_rows() -> Iterator[SpeedRow]:
    # Just outside the tongue, where nearly every sample needs the whole search.
    system = PhaseOscillators(
        omega=(6.5, 6.1), noise=0.05, couplings=(FourierTerm(target=2, phases={1: 1, 2: -1}, sin=0.3),)
    )
    fit = infer(simulate(system, Sampling(duration=50), SEED).phases, 100, propagation="none")
    work = "p_sync of a window, 1000 samples, order 2"
    yield SpeedRow(
        work,
        lambda: fit.sync()["p_sync"].iloc[0],
        "a dense scan in NumPy",
        partial(plain.p_sync, fit, 1000),
        within(0.06),
    )


def network_rows() -> Iterator[SpeedRow]:
    def are_right(*both: float) -> bool:
        return min(both) >= 0.98

    f1 = _f1_of_a_network(100)
    dense = partial(f1, basis="difference", order=1, propagation="none")
    yield SpeedRow("links of 100 oscillators, 1000 s at 50 Hz", f1, "every phase-difference term", dense, are_right)
    work, cores = "links of 1000 oscillators, on all cores", cpu_count()
    yield SpeedRow(work, _f1_of_a_network(1000), "those of 100", f1, are_right, "0.01", cores, least_runs=1)
    few, many = map(_f1_of_channels, (32, 256))
    work = "links of 256 signals that switch, 600 s at 25 Hz"
    yield SpeedRow(work, many, "those of 32", few, lambda *both: min(both) >= 0.85, "", cores, least_runs=1)


def _f1_of_channels(size: int) -> Callable[[], float]:
    """Over links and windows."""
    record, ends = simulate_scenario("network_signals", changes={"system.size": size}), ["time", "source", "target"]
    links = set(record.truth["coupling"].query("strength > 0")[ends].itertuples(index=False))

    def f1() -> float:
        table = infer_signals(np.asarray(record.signals), record.fs).coupling().query("significant")
        claimed = set(table[ends].itertuples(index=False))
        return 2 * len(claimed & links) / (len(claimed) + len(links))

    return f1


def _f1_of_a_network(size: int) -> Callable[..., float]:
    """A function that infers a random network with the options given, and returns the F1 of its links."""
    case = load_scenario("network_random").cases["N=100"]
    run = simulate(case.system.model_copy(update={"size": size}), case.sampling, SEED)
    links = {(str(sources[0]), str(target)) for sources, target, _ in run.system.links(np.zeros(1))}

    def f1(**options: Any) -> float:
        table = infer(run.phases, run.fs, window=1000, **options).coupling().query("significant")
        claimed = set(zip(table["source"], table["target"], strict=True))
        return 2 * len(claimed & links) / (len(claimed) + len(links))

    return f1


ROWS = (default_rows, command_rows, inference_rows, dynabayes_rows, simulation_rows, locking_rows, network_rows)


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
