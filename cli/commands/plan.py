"""``phasebench plan``."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, BadParameter, Option

from .run import Cluster, Cores
from .validate import Seed


def command(
    pilot: Annotated[
        Path | None, Argument(metavar="[ANALYSIS_DIR]", help="What 'phasebench analyze' wrote of a pilot recording.")
    ] = None,
    rates: Annotated[str | None, Option(metavar="HZ,HZ", help="With no pilot: of the source and the target.")] = None,
    noise: Annotated[str | None, Option(metavar="E[,E]", help="With no pilot: the phase noise in rad²/s.")] = None,
    strength: Annotated[
        float | None, Option(metavar="RAD/S", help="The least that matters. Default: the pilot's.")
    ] = None,
    data: Annotated[str | None, Option(metavar="phases|signals|events", help="With no pilot. Default: phases.")] = None,
    sensor_noise: Annotated[
        float | None, Option(metavar="X", help="A share of the amplitude, or radians. Default: 0.1, and 0 for phases.")
    ] = None,
    link: Annotated[str | None, Option(metavar="SOURCE:TARGET", help="Default: the pilot's most significant.")] = None,
    power: Annotated[float, Option(metavar="P", help="That which is wanted.")] = 0.8,
    alpha: Annotated[float | None, Option(metavar="P", help="The level. Default: the pilot's, or 0.05.")] = None,
    lengths: Annotated[str | None, Option(metavar="T,T", help="Those of the table, such as 300,10min,1h.")] = None,
    subjects: Annotated[str, Option(metavar="N,N", help="The sizes of group in the table.")] = "1,5,10,20",
    spread: Annotated[float, Option(metavar="X", help="Of the subjects' strengths, over their mean.")] = 0.0,
    replicates: Annotated[int | None, Option(min=1, metavar="N", help="Twins at each of seven lengths.")] = None,
    seed: Seed = 0,
    out: Annotated[Path, Option(metavar="DIR", help="For the tables and the report.")] = Path("results/plan"),
    cores: Cores = None,
    cluster: Cluster = None,
) -> None:
    """Find how long to record and how many subjects, from a pilot or from rates, noise and a strength."""
    from ...evaluation import plan

    noises = _numbers("--noise", noise)
    design = plan(
        pilot,
        rates=_numbers("--rates", rates),
        noise=noises[0] if noises and len(noises) == 1 else noises,
        strength=strength,
        data=data,
        sensor_noise=sensor_noise,
        link=link,
        power=power,
        alpha=alpha,
        lengths=lengths.split(",") if lengths else (),
        subjects=_numbers("--subjects", subjects) or (),
        spread=spread,
        replicates=replicates,
        seed=seed,
        out=out,
        cores=cores,
        cluster=cluster,
    )
    table = design.table.to_string(index=False, float_format=lambda x: f"{x:.2g}" if x < 10 else f"{x:.0f}")
    print(*design.findings, table, f"Report: {out / 'report.html'}", sep="\n")


def _numbers(flag: str, text: str | None) -> list[Any] | None:
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        raise BadParameter(f"it takes numbers with commas between them, not {text!r}", param_hint=flag) from None
