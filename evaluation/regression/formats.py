"""A comparison as text, Markdown and JUnit XML."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from xml.etree import ElementTree

from ..report.exports import markdown_table
from .compare import FAILING, Finding

ORDER = ("failure", "not comparable", "worse", "unclear", "better")
MOST_PRINTED = 15


def _describe(finding: Finding) -> str:
    if math.isnan(finding.before):
        return finding.detail
    test = "too few replicates to test" if math.isnan(finding.p_value) else f"adjusted p = {finding.p_value:.2g}"
    return f"{finding.before:.4g} → {finding.after:.4g} ({finding.detail}, {test})"


def headline(findings: Sequence[Finding]) -> str:
    counts = Counter(finding.verdict for finding in findings)
    opening = (
        "Regression"
        if any(counts[v] for v in FAILING)
        else "Not comparable"
        if counts["not comparable"]
        else "No regression"
    )
    text = (
        f"{opening}: "
        + ", ".join(f"{counts[verdict]} {verdict}" for verdict in (*ORDER, "same") if counts[verdict])
        + "."
    )
    return text + (
        " Unclear losses exceed the tolerance, but need more replicates to tell from chance."
        if counts["unclear"]
        else ""
    )


def as_text(findings: Sequence[Finding]) -> str:
    lines = []
    for verdict in ORDER:
        own = [finding for finding in findings if finding.verdict == verdict]
        shown = own if verdict in FAILING else own[:MOST_PRINTED]
        lines += [f"{verdict.upper():<15}{finding.place}: {_describe(finding)}" for finding in shown]
        lines += [f"{verdict.upper():<15}and {len(own) - len(shown)} more"] if len(own) > len(shown) else []
    return "\n".join([*lines, headline(findings)])


def as_markdown(findings: Sequence[Finding]) -> str:
    rows = [(verdict, one.place, _describe(one)) for verdict in ORDER for one in findings if one.verdict == verdict]
    return f"**{headline(findings)}**\n" + (f"\n{markdown_table(('Verdict', 'Score', 'Change'), rows)}" if rows else "")


def as_junit(findings: Sequence[Finding]) -> str:
    """Runs that are not comparable are errors, and unclear losses are skipped tests."""
    tags = {"failure": "failure", "worse": "failure", "not comparable": "error", "unclear": "skipped"}
    counts = Counter(tags.get(finding.verdict) for finding in findings)
    totals = {
        "tests": len(findings),
        "failures": counts["failure"],
        "errors": counts["error"],
        "skipped": counts["skipped"],
    }
    suite = ElementTree.Element("testsuite", {"name": "phasebench"} | {name: str(n) for name, n in totals.items()})
    for finding in findings:
        case = ElementTree.SubElement(suite, "testcase", classname=finding.scenario, name=finding.place)
        if tag := tags.get(finding.verdict):
            ElementTree.SubElement(case, tag, message=_describe(finding))
    return (
        re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "?", ElementTree.tostring(suite, "unicode", xml_declaration=False))
        + "\n"
    )
