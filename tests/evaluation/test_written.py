"""A rerun moves and deletes only what a run wrote."""

import json
import shutil

import pytest

from phasebench.evaluation.workflow.written import set_aside
from support import ROOT

MINE = ["figures/mine.pdf", "recordings/mine.csv", "recordings/pair/notes.txt", "group/mine.csv", "previous/mine.txt"]


def files(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def touch(folder, names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(name)


@pytest.mark.parametrize("says", [{"figures": ["overview.pdf"]}, {"profile": {"figures": ["pdf"]}}])
def test_users_files_stay_through_every_rerun(tmp_path, says):
    def run():
        shutil.copytree(ROOT / "tests/released/v1-a060e58/run", tmp_path, dirs_exist_ok=True)
        (tmp_path / "manifest.json").write_text(json.dumps(json.loads((tmp_path / "manifest.json").read_text()) | says))
        touch(tmp_path, ["figures/overview.pdf"])

    run()
    results = files(tmp_path) - {".phasebench"}
    touch(tmp_path, MINE)
    for _ in range(3):
        set_aside(tmp_path)
        assert files(tmp_path) == {".phasebench", *MINE, *(f"previous/{name}" for name in results)}
        run()


def test_earlier_results_give_way_whole_and_leave_no_empty_folders(tmp_path):
    shutil.copytree(ROOT / "tests/released/v1/run", tmp_path, dirs_exist_ok=True)
    set_aside(tmp_path)
    touch(tmp_path, ["scores.csv"])
    set_aside(tmp_path)
    assert {path.name for path in tmp_path.rglob("*")} == {".phasebench", "previous", "scores.csv"}
