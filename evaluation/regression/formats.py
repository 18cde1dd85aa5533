"""A comparison as text, Markdown and JUnit XML."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from xml.etree import ElementTree

from ..report.exports import markdown_table
from ..scoring.catalogue import METRICS
from .finding import FAILING, Finding
from .statistics import ABSOLUTE_TOLERANCE, GROSS, RELATIVE_TOLERANCE

ORDER = ("failure", "not comparable", "worse", "unclear", "better")
MOST_PRINTED = 15


def _describe(finding: Finding) -> str:
    if math.isnan(finding.before):
        return finding.detail
    test = "" if math.isnan(finding.p_value) or "gross" in finding.detail else f", adjusted p = {finding.p_value:.2g}"
    return f"{finding.before:.4g} → {finding.after:.4g} ({finding.detail}{test})"


def _size(finding: Finding) -> tuple[float, str]:
    """The least loss that fails a score: as a number to rank by, and in words."""
    metric, least = METRICS[finding.metric], finding.detectable
    if metric.pooling == "rms" and finding.before and least < 1e3 * finding.before:
        return least / finding.before, f"a rise of {least / finding.before:.0%}"
    bounded = metric.pooling in ("share", "bounded")
    if least == math.inf or (metric.pooling == "rms" and finding.before) or (bounded and least > 1):
        return math.inf, "no loss at all"
    return least, f"a loss of {least:.2g} {metric.unit}".strip()


def sensitivity(findings: Sequence[Finding]) -> list[str]:
    """Sentences on the size of loss that this baseline can detect."""
    weighed = [finding for finding in findings if not math.isnan(finding.detectable)]
    lines, scenarios = [], {}
    if any(finding.same_seeds for finding in weighed):
        lines.append(
            f"On the same seeds, this baseline detects a rise of {GROSS * RELATIVE_TOLERANCE:.0%} in any error, a loss "
            f"of {GROSS * ABSOLUTE_TOLERANCE:g} in any share, and a rise in any bias of half its RMSE, unless you "
            "have set another tolerance. It detects smaller losses where the replicates agree on them."
        )
    for finding in weighed:
        if not finding.same_seeds:
            scenarios.setdefault(finding.scenario, []).append(finding)
    if scenarios:
        lines.append("On other seeds, it detects about this much, at worst; use the baseline's seed to detect less:")
    for scenario, of_scenario in scenarios.items():
        shown = [finding for finding in of_scenario if finding.headline] or of_scenario
        metrics = list(dict.fromkeys(finding.metric for finding in shown))[:4]
        sizes = [
            f"{max(_size(finding) for finding in shown if finding.metric == name)[1]} in {name}" for name in metrics
        ]
        lines.append(f"  {scenario}: {', '.join(sizes)}")
    return lines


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
        " An unclear loss would matter, but it takes more replicates to tell it from chance."
        if counts["unclear"]
        else ""
    )


def as_text(findings: Sequence[Finding]) -> str:
    lines = []
    for verdict in ORDER:
        with_verdict = [finding for finding in findings if finding.verdict == verdict]
        shown = with_verdict if verdict in FAILING else with_verdict[:MOST_PRINTED]
        lines += [f"{verdict.upper():<15}{finding.place}: {_describe(finding)}" for finding in shown]
        lines += (
            [f"{verdict.upper():<15}and {len(with_verdict) - len(shown)} more"]
            if len(with_verdict) > len(shown)
            else []
        )
    return "\n".join([*lines, *sensitivity(findings), headline(findings)])


def as_markdown(findings: Sequence[Finding]) -> str:
    rows = [
        (verdict, finding.place, _describe(finding))
        for verdict in ORDER
        for finding in findings
        if finding.verdict == verdict
    ]
    table = [markdown_table(("Verdict", "Score", "Change"), rows)] if rows else []
    sizes = [f"- `{line.strip()}`" if line.startswith(" ") else f"{line}\n" for line in sensitivity(findings)]
    return "\n".join([f"**{headline(findings)}**\n", *table, *sizes]).rstrip() + "\n"


def _body(finding: Finding) -> str:
    lines = [f"{finding.place}: {finding.verdict}", _describe(finding)]
    if not math.isnan(finding.detectable):
        metric = METRICS[finding.metric]
        lines += [
            f"{metric.label_with_unit}: {finding.before:.6g} in the baseline and {finding.after:.6g} in this run, "
            f"where {metric.ideal:g} is ideal.",
            f"The runs have {'the same' if finding.same_seeds else 'different'} seeds, and this score "
            f"fails at {_size(finding)[1]}.",
        ]
    return "\n".join([*lines, "If the change is meant, renew the baseline."])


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
            ElementTree.SubElement(case, tag, message=_describe(finding), type=finding.verdict).text = _body(finding)
    ElementTree.SubElement(suite, "system-out").text = "\n".join([*sensitivity(findings), headline(findings)])
    return (
        re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "?", ElementTree.tostring(suite, "unicode", xml_declaration=False))
        + "\n"
    )
