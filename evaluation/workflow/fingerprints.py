"""Fingerprints of the code and the libraries behind each stage of the workflow."""

from functools import cache

from ...common.fingerprints import fingerprint, libraries, source_hashes

STAGE_OF = {
    "inference/": "infer",
    "analysis/": "infer",
    "evaluation/methods/": "infer",
    "evaluation/quantities/estimates.py": "infer",
    "evaluation/quantities/debiasing.py": "infer",
    "evaluation/workflow/feeding.py": "infer",
    "evaluation/scoring/": "score",
    "evaluation/figures/": "draw",
    "evaluation/report/": "draw",
    "inference/plots/": "draw",
    "analysis/figures/": "draw",
    "analysis/groups/figures.py": "draw",
    "analysis/templates/": "draw",
    "common/axes.py": "draw",
    "common/canvas.py": "draw",
    "common/graph.py": "draw",
    "common/page.py": "draw",
    "common/templates/": "draw",
    "evaluation/plots.py": "none",
    "evaluation/studies/": "none",
    "evaluation/regression/": "none",
}
"""The first stage that some code can affect. The last match counts, and other code affects every stage."""


@cache
def code(stage: str) -> str:
    def stage_of(path: str) -> str:
        return next((STAGE_OF[start] for start in reversed(STAGE_OF) if path.startswith(start)), "simulate")

    return fingerprint(libraries(), {path: text for path, text in source_hashes().items() if stage_of(path) == stage})
