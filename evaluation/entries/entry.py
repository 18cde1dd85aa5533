"""A folder of answers as the one method of a profile."""

import re
from pathlib import Path
from typing import Any, cast

from ...common.errors import UsageError
from ...common.loading import Name, validated
from ...common.messages import Option
from ..configuration.method import Method, built_in_methods
from ..configuration.profile import Profile
from ..workflow.plan import Plan

RECORD = re.compile("r[0-9a-f]{10}")


def entered(profile: Profile, folder: Path, name: str, is_narrowed: bool) -> tuple[Profile, list[str]]:
    """The profile with only the jobs that have an answer, and remarks on what is thereby left out."""
    if not folder.is_dir():
        raise UsageError(f"{folder} is no folder" + "; unpack it first" * folder.is_file())
    if validated(cast(Any, Name), name, "the method's name") in built_in_methods():
        raise UsageError(f"a built-in method is called {name}; give yours another ", Option("name"))
    records = {
        job: {part.record_name(variant, k) for variant in part.scenario.cases for k in range(part.replicates)}
        for job, part in Plan(profile).parts.items()
    }
    given = {path.name for path in folder.iterdir() if path.is_dir() and not path.name.startswith((".", "__"))}
    if not (answered := [job for job in records if records[job] & given]):
        raise UsageError(_nothing_in(folder, given), Option("profile"), " that was exported")
    remarks = []
    if left := [job for job in records if job not in answered]:
        remarks.append(f"There is no answer to {', '.join(left)}, which {'are' if left[1:] else 'is'} left out.")
    strays = sorted(own for own in given.difference(*records.values()) if not (is_narrowed and RECORD.fullmatch(own)))
    if strays:
        remarks.append(
            f"No record has the name of these folders: {', '.join(strays[:5])}{' and more' * (len(strays) > 5)}."
        )
    entries = {
        job: profile.scenarios[job].model_copy(update={"methods": (name,), "more_methods": {}}) for job in answered
    }
    method = Method(answers=str(folder.absolute()), description="Answers that were handed in.").located(Path())
    return profile.model_copy(update={"scenarios": entries, "methods": {name: method}, "recordings": {}}), remarks


def _nothing_in(folder: Path, given: set[str]) -> str:
    inner = [own for own in sorted(given) if any(RECORD.fullmatch(path.name) for path in (folder / own).iterdir())]
    advice = f"Try {folder / inner[0]}" if inner else "Name each folder in it after its record"
    return f"{folder} holds no answer to any of the records. {advice}, and give the "
