"""The ``phasebench`` command. Each command imports its work on use, so that ``--help`` is quick."""

import atexit
import gc
import sys
from typing import Annotated

import typer

from .. import __version__
from .commands import analyze, compare, export, listing, plan, run, score, simulate, speed, validate
from .grouped import GroupedHelp

app = typer.Typer(
    help="Benchmark and run dynamical Bayesian inference of interacting oscillators.",
    epilog="Exit codes: 0 done, 1 a regression or a failed job, 2 bad input.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command("run")(run.command)
app.command("list")(listing.command)
app.command("simulate")(simulate.command)
app.command("analyze", cls=GroupedHelp)(analyze.command)
app.command("validate")(validate.command)
app.command("plan")(plan.command)
app.command("export")(export.command)
app.command("score")(score.command)
app.command("compare")(compare.command)
app.command("speed")(speed.command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"phasebench {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None: ...


def main() -> None:
    from .failures import plain_errors

    for stream in (sys.stdout, sys.stderr):  # An arrow must not crash a console that cannot show it.
        getattr(stream, "reconfigure", dict)(errors="replace")
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)  # Collecting during imports is a fifth of the start-up.
    atexit.register(gc.freeze)  # Nor is there any use in it at the exit.
    try:
        with plain_errors():
            app()
    finally:
        gc.set_threshold(*thresholds)


if __name__ == "__main__":
    main()
