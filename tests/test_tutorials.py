"""Each tutorial is run as it is written, and prints what it shows."""

import runpy

import pytest
import yaml

from support import ROOT

TOOL = runpy.run_path(str(ROOT / "docs/tools/tutorials.py"))


@pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")
@pytest.mark.parametrize("name", sorted(page.stem for page in TOOL["FOLDER"].glob("*.md")))
@pytest.mark.slow
def test_a_tutorial_goes_as_it_says(name, tmp_path, monkeypatch):
    monkeypatch.setenv("RECORDINGS", str(ROOT.parent / "shared/recordings"))
    assert TOOL["follow"](TOOL["FOLDER"] / f"{name}.md", tmp_path) == []


def test_a_wrong_figure_or_a_failed_command_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("```python\nprint('a of 0.30')\n```\n```text\na of 0.31\na of 0.40\n```\n```sh\nfalse\n```\n")
    wrong, failed = TOOL["follow"](page, tmp_path)
    assert "a of 0.40" in wrong and "a of 0.31" not in wrong and "false ended with 1" in failed


def test_a_part_that_needs_a_recording_runs_only_with_it(tmp_path, monkeypatch):
    (page := tmp_path / "page.md").write_text("<!-- needs: a.hea -->\n```sh\ntest ! -e a.dat\n```\n")
    (folder := tmp_path / "work").mkdir()
    monkeypatch.setenv("RECORDINGS", str(tmp_path))
    (tmp_path / "a.dat").touch()
    assert TOOL["follow"](page, folder) == []
    (tmp_path / "a.hea").touch()
    assert "ended with 1" in TOOL["follow"](page, folder)[0]


def test_the_workflow_to_copy_runs_the_commands_of_its_tutorial():
    steps = yaml.safe_load((TOOL["FOLDER"] / "accuracy.yml").read_text())["jobs"]["accuracy"]["steps"]
    commands = [step["run"].partition(" --junit")[0] for step in steps if step.get("run", "").startswith("phasebench")]
    assert len(commands) == 2 and all(own in (TOOL["FOLDER"] / "your-own-method.md").read_text() for own in commands)
