"""Each tutorial is run as it is written, and prints what it shows."""

import runpy

import pytest
import yaml

from support import ROOT

TOOL = runpy.run_path(str(ROOT / "docs/tools/tutorials.py"))


@pytest.mark.filterwarnings("ignore::phasebench.inference.InferenceWarning")
@pytest.mark.parametrize("name", sorted(page.stem for page in TOOL["FOLDER"].glob("*.md")))
@pytest.mark.slow
def test_a_tutorial_goes_as_it_says(name, tmp_path):
    assert TOOL["follow"](TOOL["FOLDER"] / f"{name}.md", tmp_path) == []


def test_a_wrong_figure_or_a_failed_command_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("```python\nprint('a of 0.30')\n```\n```text\na of 0.31\na of 0.40\n```\n```sh\nfalse\n```\n")
    wrong, failed = TOOL["follow"](page, tmp_path)
    assert "a of 0.40" in wrong and "a of 0.31" not in wrong and "false ended with 1" in failed


def test_the_workflow_to_copy_runs_the_commands_of_its_tutorial():
    steps = yaml.safe_load((TOOL["FOLDER"] / "accuracy.yml").read_text())["jobs"]["accuracy"]["steps"]
    commands = [step["run"].partition(" --junit")[0] for step in steps if step.get("run", "").startswith("phasebench")]
    assert len(commands) == 2 and all(own in (TOOL["FOLDER"] / "your-own-method.md").read_text() for own in commands)
