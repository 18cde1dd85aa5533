"""The manual is current, and builds as a site."""

import re
import runpy
import subprocess

from support import BIN, ROOT


def test_the_reference_is_that_of_the_docstrings():
    tool = runpy.run_path(str(ROOT / "docs/tools/reference.py"))
    assert tool["PAGE"].read_text() == tool["page"](), "run: python docs/tools/reference.py"


def test_the_site_builds_with_no_broken_link(tmp_path):
    built = subprocess.run([BIN / "mkdocs", "build", "--site-dir", tmp_path], cwd=ROOT, capture_output=True, text=True)
    assert built.returncode == 0, built.stderr
    assert "infer_signals" in (tmp_path / "reference.html").read_text() and (tmp_path / "index.html").exists()


def test_every_link_to_a_source_file_holds():
    pages = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
    links = [page.parent / to for page in pages for to in re.findall(r"\]\((\.\./[^)#]+)", page.read_text())]
    assert links and [link for link in links if not link.exists()] == []
