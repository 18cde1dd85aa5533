"""From a user's Python file to what the same scenario would hold as YAML."""

import hashlib
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from ..common.errors import UsageError
from ..common.loading import validated
from ..common.modules import explain, load_module
from .systems.user import start_of
from .systems.user_oscillators import UserOscillators

CYCLES, SAMPLES_A_CYCLE, WINDOWS = 800, 32, 4
"""Of a run whose file does not say how to sample it."""
METRICS = ["strength", "relative", "function", "slow", "frequency", "direction", "link_test"]
TASKS = {
    "Measure the strength": {"metric": "relative_rmse", "good": 0.15},
    "Hold the true strength in its interval": {"metric": "relative_coverage", "good": 0.85},
    "Find the real links": {"metric": "link_test_power", "good": 0.8},
    "Call no false link": {"metric": "link_test_false_positives", "good": 0.1},
}


def scenario_content(path: Path) -> dict[str, Any]:
    module = load_module(str(path))
    is_derived = hasattr(module, "OSCILLATORS")
    needed = ["drift", *["NOISE"] * (not hasattr(module, "noise")), *["START", "phases", "truth"] * (not is_derived)]
    if missing := [name for name in needed if not hasattr(module, name)]:
        other_way = "; or list each oscillator's variables in OSCILLATORS, and the truth is derived"
        raise UsageError(f"{path.name} must define {', '.join(missing)}{other_way * (missing[-1] in needed[2:])}")
    try:
        content, system = dict(getattr(module, "SCENARIO", {})), _system(module, is_derived)
        system |= {"file": str(path), "source": hashlib.sha256(path.read_bytes()).hexdigest()[:12]}
        if is_derived:
            content = _with_defaults(content, validated(UserOscillators, system, "its system"))
    except UsageError as error:
        raise UsageError(f"{path.name}: {error}") from None
    except Exception as error:
        raise UsageError(explain(error, str(path))) from None
    return content | {"system": system}


def _system(module: ModuleType, is_derived: bool) -> dict[str, Any]:
    """Each function is tried once, so that a slip in it is reported with its line."""
    if is_derived:
        _check_oscillators(module)
    start, parameters = start_of(module), dict(getattr(module, "PARAMETERS", {}))
    size = len(module.OSCILLATORS) if is_derived else None
    if hasattr(module, "phases"):
        _, columns = np.shape(module.phases(np.tile(start, (3, 1))))
        if columns != (size := size or columns):
            raise UsageError(f"phases must give a column for each of the {size} OSCILLATORS, not {columns}")
    slope = np.full(len(start), np.pi * 1e300)
    with np.errstate(all="ignore"):
        module.drift(start.copy(), np.ones(len(parameters)), slope)
        if hasattr(module, "noise"):
            module.noise(start.copy(), np.ones(len(parameters)), np.zeros((len(start), len(start))))
    if len(unwritten := np.flatnonzero(slope == np.pi * 1e300)):
        raise UsageError(f"drift must write every variable's rate into out, and leaves out[{unwritten[0]}] as it was")
    kind = "user_oscillators" if is_derived else "user"
    noise = _additive_noise(module, len(start))
    return {"kind": kind, "omega": [0] * (size or 0), "noise": 0, "parameters": parameters, "state_noise": noise}


def _check_oscillators(module: ModuleType) -> None:
    try:
        groups = [list(group) for group in module.OSCILLATORS]
        places = sorted(place.__index__() for group in groups for place in group)
    except (TypeError, AttributeError):
        raise UsageError("OSCILLATORS must list the places of each one's variables, as in [[0, 1], [2, 3]]") from None
    if not places or places != list(range(len(start_of(module)))):
        raise UsageError(f"OSCILLATORS must name each of the variables 0 to {max(len(start_of(module)) - 1, 1)} once")
    if min(map(len, groups)) < 2:
        raise UsageError("each of the OSCILLATORS needs two variables or more; write an angle as its cosine and sine")


def _additive_noise(module: ModuleType, size: int) -> list[Any]:
    if hasattr(module, "NOISE") and hasattr(module, "noise"):
        raise UsageError("give NOISE or the function noise, not both")
    noise = np.array(getattr(module, "NOISE", 0), dtype=float)
    if noise.shape not in ((), (1,), (size,), (size, size)) or not np.isfinite(noise).all():
        raise UsageError(f"NOISE must be one number, {size} numbers or a matrix of that size")
    matrix = noise if noise.ndim == 2 else np.eye(size) * noise
    if not np.allclose(matrix, matrix.T, atol=0) or np.linalg.eigvalsh(matrix)[0] < -1e-12 * np.abs(matrix).max():
        raise UsageError("NOISE must not be negative, and a matrix must be symmetric with no negative variance")
    return (noise if noise.ndim == 2 else matrix.diagonal()).tolist()


def _with_defaults(content: dict[str, Any], system: UserOscillators) -> dict[str, Any]:
    """The sampling, the windows and the scores that the file leaves out, to suit the time scale of its equations."""
    sampling, periods = dict(content.get("sampling") or {}), system.survey.periods
    if np.isfinite(periods).all():
        fitting = {
            "duration": CYCLES * periods.max(),
            "fs": SAMPLES_A_CYCLE / periods.min(),
            "burn_in": 10 * periods.max(),
        }
        sampling = {name: float(f"{value:.1g}") for name, value in fitting.items()} | sampling
        steps = system.sde().steps_a_second(system.survey.probes, 2 * np.pi / periods.min()) / sampling["fs"]
        sampling.setdefault("substeps", 2 ** max(int(np.ceil(np.log2(steps))), 0))
    elif "duration" not in sampling:
        raise UsageError(
            f"with no noise, oscillator {np.isnan(periods).argmax() + 1} comes to rest at a fixed point. "
            "If only noise makes it swing, give the duration and fs under sampling in SCENARIO"
        )
    window = sampling["duration"] / WINDOWS
    analysis = {"window": window} | dict(content.get("analysis") or {})
    scoring = {"metrics": METRICS, "step": window / (10 if len(system.sde().varying) else 1)}
    opening = {} if "scoring" in content else {"tasks": TASKS, "headline": [task["metric"] for task in TASKS.values()]}
    scoring |= dict(content.get("scoring") or {})
    return opening | content | {"sampling": sampling, "analysis": analysis, "scoring": scoring}
