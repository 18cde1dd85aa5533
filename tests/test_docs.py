"""The manual is current, and builds as a site."""

import re
import runpy
import subprocess

import pandas as pd
import pytest
import yaml

from phasebench import __version__
from support import BIN, ROOT


def test_the_reference_is_that_of_the_docstrings():
    tool = runpy.run_path(str(ROOT / "docs/tools/reference.py"))
    assert tool["PAGE"].read_text() == tool["page"](), "run: python docs/tools/reference.py"


def test_the_site_builds_with_no_broken_link(tmp_path):
    built = subprocess.run([BIN / "mkdocs", "build", "--site-dir", tmp_path], cwd=ROOT, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    assert "Sampling rate in Hz" in (tmp_path / "reference.html").read_text() and (tmp_path / "index.html").exists()


def test_every_link_to_a_source_file_holds():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    links = [page.parent / to for page in pages for to in re.findall(r"\]\((\.\./[^)#]+)", page.read_text())]
    assert links and [link for link in links if not link.exists()] == []


def test_a_table_of_the_results_holds_the_scores_of_its_run():
    tool = runpy.run_path(str(ROOT / "docs/tools/studies.py"))
    columns = {"own": {"as": ".5f"}, "ratio": {"over": "*", "as": ".5f"}}
    chosen = {"scenario": "propagation", "metric": "strength_rmse", "method": "auto"}
    spec = {"profile": "baseline", "corner": "", "rows": {"row": chosen}, "columns": columns}
    page = "a\n<!-- table: one -->\nold\n<!-- end -->\n<!-- table: two -->\nkept\n<!-- end -->"
    text, missing = tool["renewed"](page, {"one": spec, "two": {"profile": "never"}}, ROOT / "results")
    scores = pd.read_csv(ROOT / "results/baseline/scores.csv").query(
        "scenario == 'propagation' and metric == 'strength_rmse'"
    )
    errors = (scores.value**2).groupby(scores.method).mean() ** 0.5
    assert f"|row|{errors.auto:.5f}|{errors.auto / errors.drop('auto').min():.5f}|" in text
    assert "old" not in text and "kept" in text and missing == ["two"]


def test_a_run_that_is_still_going_leaves_its_table(tmp_path):
    renewed = runpy.run_path(str(ROOT / "docs/tools/studies.py"))["renewed"]
    (tmp_path / "paper" / "work").mkdir(parents=True)
    page = "<!-- table: one -->\nold\n<!-- end -->"
    assert renewed(page, {"one": {"profile": "paper"}}, tmp_path) == (page, ["one"])


def test_a_printed_table_is_copied_without_the_text_around_it(tmp_path):
    renewed = runpy.run_path(str(ROOT / "docs/tools/studies.py"))["renewed"]
    page, specs, table = "<!-- table: one -->\nold\n<!-- end -->", {"one": {"printed": "t.md"}}, "|a|\n|---|\n|1|"
    assert renewed(page, specs, tmp_path) == (page, ["one"])
    (tmp_path / "t.md").write_text(f"A remark\n{table}\n")
    assert renewed(page, specs, tmp_path) == (page.replace("old", f"\n{table}\n"), [])
    (tmp_path / "t.md").write_text("| a |\n|---|\n")
    with pytest.raises(ValueError, match="holds no table"):
        renewed(page, specs, tmp_path)


def test_the_page_of_studies_has_each_table_once():
    listed = yaml.safe_load((ROOT / "docs/tools/tables.yaml").read_text())
    assert sorted(re.findall(r"<!-- table: (\w+)", (ROOT / "docs/studies.md").read_text())) == sorted(listed)


def test_the_results_and_the_readme_hold_the_shipped_scores():
    tool = runpy.run_path(str(ROOT / "docs/tools/results.py"))
    tables = tool["tables"]()
    for page in tool["PAGES"]:
        text = page.read_text()
        assert "<!-- shipped" in text and tool["renewed"](text, tables) == text, "run: python docs/tools/results.py"


def test_the_citation_names_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert citation["version"] == __version__ and {"cff-version", "message", "title", "authors"} <= citation.keys()
