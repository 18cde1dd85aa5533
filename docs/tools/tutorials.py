"""Run the tutorials as a reader would: python docs/tools/tutorials.py renews their pictures.

A block of code whose first line is a comment with a file's name is saved as that file. Other Python blocks run in one
namespace, and each line of a shell block is a command. A text block holds lines that the block before it printed.
What follows a comment such as ``<!-- needs: a.csv -->`` runs only if that file is in the folder that RECORDINGS names.
"""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir, redirect_stdout
from pathlib import Path
from typing import Any

import matplotlib as mpl

FOLDER = Path(__file__).resolve().parents[1] / "tutorials"
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"(?<![\w.])\d+\.?\d*(?:e-?\d+)?")
NEEDS = re.compile(r"<!-- needs: (\S+) -->")


def follow(page: Path, folder: Path) -> list[str]:
    """Run a tutorial in ``folder``, and return what went otherwise than it says."""
    mpl.use("agg")
    names: dict[str, Any] = {}
    printed, faults, text = "", [], _runnable(page.read_text(encoding="utf-8"), folder)
    with chdir(folder):
        for language, code in BLOCK.findall(text):
            if file := re.match(r"# (\w+\.\w+)\n", code):
                Path(file[1]).write_text(code, encoding="utf-8")
            elif language == "python":
                with redirect_stdout(io.StringIO()) as output:
                    exec(code, names)
                printed = output.getvalue()
            elif language == "sh":
                printed = "".join(_command(line, faults) for line in code.splitlines())
            elif missing := [line for line in code.splitlines() if not _is_among(line, printed)]:
                faults.append("\n".join(["These lines were not printed:", *missing, "The output was:", printed]))
    pictures = re.findall(r"!\[.*?\]\((.*?)\)", text)
    return faults + [f"{name} was not drawn" for name in pictures if not (folder / name).is_file()]


def _runnable(text: str, folder: Path) -> str:
    """Copy in the recordings that it needs, and end it before the first that is not there."""
    for need in NEEDS.finditer(text):
        if not (recording := Path(os.environ.get("RECORDINGS", ""), need[1])).is_file():
            return text[: need.start()]
        for file in recording.parent.glob(f"{recording.stem}.*"):
            shutil.copy(file, folder)
    return text


def _command(line: str, faults: list[str]) -> str:
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(line, shell=True, capture_output=True, text=True, env=environment)
    if done.returncode != int("# exit code 1" in line):
        faults.append(f"{line} ended with {done.returncode}: {done.stdout}{done.stderr}")
    return done.stdout


def _is_among(line: str, printed: str) -> bool:
    """The words must be the same, and the numbers within a tenth, since their last digits depend on the machine."""

    def parts(text: str) -> tuple[list[str], list[float]]:
        return NUMBER.sub("#", text).split(), [float(number) for number in NUMBER.findall(text)]

    words, numbers = parts(line)
    return any(
        words == theirs
        and all(abs(a - b) <= 0.1 * max(a, b) + 0.002 for a, b in zip(numbers, their_numbers, strict=True))
        for theirs, their_numbers in map(parts, printed.splitlines())
    )


if __name__ == "__main__":
    problems = []
    for page in [Path(name).resolve() for name in sys.argv[1:]] or sorted(FOLDER.glob("*.md")):
        with tempfile.TemporaryDirectory() as scratch:
            problems += [f"{page.name}: {fault}" for fault in follow(page, Path(scratch))]
            for picture in Path(scratch).glob("*.png"):
                shutil.copy(picture, FOLDER)
    sys.exit("\n".join(problems) or None)
