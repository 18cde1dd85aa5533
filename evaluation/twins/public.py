"""`validate` and `plan`. Each imports its work on use."""

from collections.abc import Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any

from ...common.checks import positive, share, whole
from ...common.errors import UsageError
from ...common.messages import Option
from ..benchmark import as_list
from .study_plan import StudyPlan
from .validation import Validation

if TYPE_CHECKING:
    from ...analysis import Analysis
    from ...inference import Fit

File = str | PathLike[str]
MAX_REPLICATES = 10_000


def validate(
    recording: "Fit | Analysis | File",
    replicates: int = 40,
    *,
    rivals: Sequence[str] = (),
    strangers: "Sequence[Fit | Analysis | File]" = (),
    seed: int = 0,
    out: File | None = None,
    cores: int | None = None,
    cluster: File | None = None,
) -> Validation:
    """Check an analysis on simulated twins of its recording, as ``phasebench validate`` does.

    Each twin is analysed as the recording was. So are twins without each link, and the real channels shifted in time.

    Parameters
    ----------
    recording : Fit, Analysis or path
        What `infer` or one of its like returned, what `analyze` returned, or the folder that it wrote.
    replicates : int
        How many twins of the fit, and at least the 19 that the verdict needs. Each control gets half as many.
    rivals : list of str
        Built-in methods and indices such as ``"paper"`` and ``"plv"``, or Python files, to run on the same records.
    strangers : list of Fit, Analysis or path
        Those of other subjects, with the same oscillators. Each channel is also analysed among theirs.
    seed : int
    out : path, optional
        A folder for the tables and the report. A second call there goes on from the twins that are done.
    cores : int, optional
        The default is all.
    cluster : str or path, optional
        ``"slurm"``, or any Snakemake profile, with which to submit the twins. It needs ``out``.

    Returns
    -------
    Validation
        If the fit cannot be simulated, its findings say why, and it holds the checks that are possible.

    Raises
    ------
    ValueError
        If the recording, a name or the folder cannot be used.

    Examples
    --------
    >>> from phasebench.evaluation import validate
    >>> from phasebench.inference import infer
    >>> from phasebench.simulators import simulate
    >>> record = simulate("hidden_driver", "real_link", changes={"sampling.duration": 100})
    >>> check = validate(infer(record.phases, record.fs), replicates=4, cores=1)
    >>> check.fits, check.links.query("significant")[["source", "target", "power"]].values.tolist()
    (True, [['1', '2', 1.0]])
    """
    from .checking import batches_for, checked
    from .measures import pairs_of
    from .page import FILES
    from .rivals import rivals_named
    from .series import Bench
    from .subject import strangers_of, subject_of
    from .workflow import runner

    count, seed = whole("replicates", replicates, most=MAX_REPLICATES), whole("seed", seed, or_zero=True)
    methods = rivals_named(as_list(rivals))
    subject = subject_of(recording)
    others = strangers_of(subject, strangers if isinstance(strangers, list | tuple) else [strangers])
    with runner(out, "validate", FILES["validate"], cores, cluster) as work:
        bench = Bench(subject.replay, subject.scenario, seed, pairs_of(subject.fit._estimates), methods, others)
        result = Validation(checked(subject, bench, work.run(bench, list(batches_for(subject, count, len(others))))))
        if out is not None:
            result.save(out)
    return result


def plan(
    pilot: "Fit | Analysis | File | None" = None,
    *,
    rates: Sequence[float] | None = None,
    noise: float | Sequence[float] | None = None,
    strength: float | None = None,
    data: str | None = None,
    sensor_noise: float | None = None,
    link: Sequence[str] | None = None,
    power: float = 0.8,
    alpha: float | None = None,
    lengths: Sequence[float | str] = (),
    subjects: Sequence[int] = (1, 5, 10, 20),
    spread: float = 0.0,
    replicates: int | None = None,
    seed: int = 0,
    out: File | None = None,
    cores: int | None = None,
    cluster: File | None = None,
) -> StudyPlan:
    """Find how long to record and how many subjects, for a link to show, as ``phasebench plan`` does.

    Give a pilot, or else the rates, the noise and the strength. Power is that of the test over the whole record.

    Parameters
    ----------
    pilot : Fit, Analysis or path, optional
        As in `validate`. The twins have its rates, waveforms, noise and couplings, and none of its gaps.
    rates : two floats, optional
        Of the source and of the target, in Hz.
    noise : float or two floats, optional
        The phase noise in rad²/s, as `Fit.noise` gives it. Cycles of f Hz whose lengths vary by a share c have 40 f c².
    strength : float, optional
        The least that would matter, in rad/s. The default is the pilot's, if the link is significant there.
    data : {"phases", "signals", "events"}, optional
        What will be recorded, if there is no pilot. The default is phases.
    sensor_noise : float, optional
        As a share of a signal's amplitude, or in radians for events and phases. The default is 0.1, or 0 for phases.
    link : (source, target), optional
        Which of the pilot's. The default is the most significant that no flag puts in doubt.
    power : float
        That which is wanted.
    alpha : float, optional
        The level of the test. The default is the pilot's, or 0.05.
    lengths : list of float or str, optional
        Those of the table, in seconds or as in ``"10min"``. The default lies about the length that is needed.
    subjects : list of int
        The sizes of group in the table. A group has at least four subjects.
    spread : float
        The standard deviation of the subjects' strengths, over their mean.
    replicates : int, optional
        Twins at each of seven lengths. The default is 30 of phases and 16 of other data.
    seed, out, cores, cluster
        As in `validate`.

    Returns
    -------
    StudyPlan

    Raises
    ------
    ValueError
        If the pilot cannot be simulated, or a value cannot be used.

    Examples
    --------
    >>> from phasebench.evaluation import plan
    >>> design = plan(rates=(1.0, 1.4), noise=0.05, strength=0.1, replicates=6, cores=1)
    >>> 70 < design.length < 250
    True
    """
    from ...analysis.spelling import seconds_of
    from .designs import design_of
    from .page import FILES
    from .planning import FEWEST_SUBJECTS, Question, planned, table_lengths
    from .series import Bench
    from .workflow import runner

    listed: Any = [lengths] if isinstance(lengths, str | int | float) else lengths
    listed = [positive(Option("lengths"), seconds_of("lengths", length)) for length in listed]
    sizes = [whole("subjects", size, most=100_000) for size in ([subjects] if isinstance(subjects, int) else subjects)]
    if not sizes or any(1 < size < FEWEST_SUBJECTS for size in sizes):
        raise UsageError(
            Option("subjects"), f" must be 1, or at least the {FEWEST_SUBJECTS} that the test of a group needs"
        )
    count = None if replicates is None else whole("replicates", replicates, most=MAX_REPLICATES)
    wanted = share("power", power), positive(Option("spread"), spread, or_zero=True)
    design = design_of(pilot, rates, noise, strength, data, sensor_noise, link, alpha)
    bench = Bench(*design[:2], whole("seed", seed, or_zero=True))
    with runner(out, "plan", FILES["plan"], cores, cluster) as work:
        made = planned(bench, Question(*design[2:], *wanted), count, work)
        result = StudyPlan(made, listed or table_lengths(made), sizes)
        if out is not None:
            result.save(out)
    return result
