"""A user's program, written against the first release. It works in the current folder."""

import io
import sys
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import numpy as np
import pandas as pd

from phasebench.cli.main import main
from phasebench.evaluation import Run, load_run
from phasebench.inference import (
    Fit,
    InferenceWarning,
    InputError,
    Rhythm,
    Stream,
    evolution_map,
    extract_phase,
    find_rhythm,
    infer,
    phase_from_events,
    phase_slips,
    surrogate,
    surrogate_test,
    sync_indices,
    synchrogram,
)

HERE = Path(__file__).parent
warnings.simplefilter("ignore", InferenceWarning)


def holds(table, columns):
    assert len(table) and set(columns.split()) <= set(table), list(table)


def command(line, *paths, code=0):
    sys.argv = ["phasebench", *line.split(), *map(str, paths)]
    with redirect_stdout(said := io.StringIO()), redirect_stderr(said):
        try:
            main()
        except SystemExit as stop:
            assert stop.code == code, (line, said.getvalue())
    return said.getvalue()


# a drives b by 0.5 rad/s, through sin(φ_a).
rng, fs = np.random.default_rng(0), 25
a = np.cumsum(2 * np.pi * 0.27 / fs + 0.02 * rng.normal(size=5000))
b = np.cumsum((2 * np.pi * 1.2 + 0.5 * np.sin(a)) / fs + 0.02 * rng.normal(size=5000))
phases = pd.DataFrame({"a": a, "b": b})

fit = infer(phases, fs, 50, 25, 2, "auto", 0.2, basis="auto", ratios=["4:1"], absent=None, solver="auto")
assert isinstance(fit, Fit) and fit.oscillators == ("a", "b") and len(fit.times) == 8
assert "sin(p1)" in fit.basis["b"] and "pairwise" in fit.basis_note and fit.warnings() == []
holds(fit.windows(), "time start end collinearity flags")
holds(fit.coefficients(), "time oscillator term mean sd flags")
holds(fit.paths(), "oscillator term path")
holds(fit.noise(), "time a b intensity flags")
holds(fit.frequency(), "time oscillator natural_hz natural_sd mean_hz flags")
holds(fit.direction(), "time a b index low high significant flags")
links = fit.coupling(alpha=0.05, fdr=0.01)
holds(links, "time source target strength low high noise_floor p_value q_value significant flags")
assert abs(links.query("source == 'a'").strength.mean() - 0.5) < 0.05
holds(
    fit.sync(ratios="scan", samples=50, seed=1),
    "time a b ratio p_sync p_sync_error locked supported locked_at_mean undefined flags",
)
holds(fit.return_map("a", "b", time=25, ratio="4:1", points=10), "psi next_psi")
holds(fit.coupling_function("a", "b", time=25, points=4), "time p1 p2 value sd flags")
assert fit.covariance(time=25).loc["b"].shape[0] == len(fit.basis["b"])

own = {"basis": {"a": [], "b": ["p1"]}, "diffusion": [0.01] * 4, "varying": ["b:const"], "solver": "per_target"}
for rule in ("auto", "forward", "paper", "covariance"):
    assert abs(infer(phases, fs, propagation=rule, **own).coupling().strength.mean() - 0.5) < 0.05
for rule in ("forward", "paper", "covariance", "full", "none"):
    stream = Stream(fs, window=50, step=None, order=1, propagation=rule, pw=0.1, absent=[("b", "a")])
    fed = pd.concat([stream.feed(phases[start : start + 2500]).coupling() for start in (0, 2500)])
    whole = infer(phases, fs, order=1, propagation=rule, pw=0.1, absent=[("b", "a")]).coupling()
    np.testing.assert_allclose(fed.strength, whole.strength)
try:
    infer(phases, fs, window=1e6)
    raise AssertionError("a window longer than the data was taken")
except InputError as error:
    assert isinstance(error, ValueError)

signal = np.cos(b) + 0.05 * rng.normal(size=5000)
for method in ("wavelet", "hilbert", "peaks"):
    assert np.nanstd((extract_phase(signal, fs, band=(0.7, 1.7), method=method) - b)[200:-200]) < 0.2
rhythm = find_rhythm(signal, fs, band=None, method="wavelet")
assert isinstance(rhythm, Rhythm) and rhythm.band[0] < 1.2 < rhythm.band[1] and (rhythm.fs, rhythm.notes) == (fs, [])
holds(rhythm.stretches(), "start end reason")
np.testing.assert_array_equal(rhythm.trusted_phase(keep=["edge"]), rhythm.phase)
assert abs(rhythm.time_frequency(columns=50)[1].median() - 1.2) < 0.1
beats = np.interp(2 * np.pi * np.arange(1, 235), b, np.arange(5000) / fs)
assert np.nanstd(phase_from_events(beats, fs, samples=5000) - b) < 0.2

tests = {"surrogates": 39, "surrogate": "shift", "alpha": 0.05, "seed": 1}
holds(
    sync_indices(
        phases, fs, 50, 50, ratios="4:1", indices=["coherence", "entropy", "conditional", "schelter"], **tests
    ),
    "time a b ratio name value threshold p_value significant",
)
holds(evolution_map(phases, fs, 50, 50, lag=1, **tests), "time a b index p_value significant")
holds(phase_slips(phases, fs, ratios="1:1"), "time a b ratio turns")
holds(synchrogram(phases, fs, ratios="4:1"), "time a b ratio cycles")
holds(
    surrogate_test(phases, fs, propagation="none", fdr=0.01, workers=2, window=100, **tests),
    "time source target strength threshold p_value q_value significant flags",
)
assert all(surrogate(a, method, rng=1).shape == a.shape for method in ("cycle", "shift", "fourier", "iaaft"))

assert "phasebench" in command("--version")
assert "poincare_tracking" in command("list")
assert "--scaling" in command("speed --help")
command("simulate stationary --variant strong --seed 2 --integrator numba --out simulated")
holds(pd.read_csv("simulated/phases.csv"), "time 1 2")
holds(pd.read_csv("simulated/true_coupling.csv"), "time source target strength")

np.degrees(phases).to_csv("degrees.csv", index=False, encoding="cp1252")
np.savetxt("diffusion.txt", 0.01 * np.eye(4))
command(
    "analyze degrees.csv --out one --fs 25 --input degrees --channels a,b --encoding cp1252 --times ignore --window 50 "
    "--step 50 --order 1 --propagation paper --pw 0.1 --basis sin(p1) --absent b:a --solver joint "
    "--diffusion diffusion.txt --varying b:const --alpha 0.1 --fdr 0.1 --surrogates 19"
)
assert abs(pd.read_csv("one/coupling.csv").strength.mean() - 0.5) < 0.05
pd.DataFrame({"a": np.cos(a), "b": signal}).to_excel("signals.xlsx", sheet_name="rest", index=False)
np.savetxt("beats.txt", beats)
command(
    "analyze signals.xlsx --out two --sheet rest --fs 25 --band a=0.15:0.4 --phase wavelet --phase a=hilbert "
    "--events b=beats.txt --keep edge --ratio 4:1 --surrogates 0"
)
assert abs(pd.read_csv("two/frequency.csv").query("oscillator == 'b'").mean_hz.mean() - 1.2) < 0.01
command("analyze nothing.csv --out three", code=2)

line = "run --scenario stationary --method auto --cores 1 --figures svg --out run --profile"
command(line, HERE / "profile.yaml")
command(line, HERE / "profile.yaml", "--", "--dry-run")
assert "--cluster" in command("run --cluster nowhere --out run", code=2)
run = load_run("run")
assert isinstance(run, Run) and run.manifest["scenarios"]["stationary"]["replicates"] == 3
holds(run.scores, "scenario variant method replicate metric value")
holds(run.summary, "scenario variant method metric value low high sd replicates unit")
holds(run.costs, "scenario variant method median_seconds peak_mb")
command(
    "compare run run --scenario stationary --method auto --tolerance strength_rmse=0.01 --alpha 0.1 "
    "--markdown gate.md --junit gate.xml"
)
assert Path("gate.md").exists() and Path("gate.xml").exists()
