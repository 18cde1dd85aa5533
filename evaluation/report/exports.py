"""The summary as Markdown and LaTeX."""

import re
from collections.abc import Iterable, Sequence

Table = tuple[str, Sequence[str], Sequence[Sequence[str]]]
"""A title, a header and rows."""

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "−": "$-$",
    "–": "--",
    "→": r"$\to$",
}
_LATEX |= {"<": "$<$", ">": "$>$", "|": "$|$", "²": "$^2$", "[": "{[}", "]": "{]}"} | {
    mark: "\\" + mark for mark in "&%$#_{}"
}


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        return (
            "| " + " | ".join(re.sub(r"([\\|*_`<>\[\]&])", r"\\\1", " ".join(cell.split())) for cell in cells) + " |\n"
        )

    return line(header) + "|" + "---|" * len(header) + "\n" + "".join(map(line, rows))


def as_markdown(tables: Sequence[Table]) -> str:
    return "\n".join(
        f"## {' '.join(title.split())}\n\n{markdown_table(header, rows)}" for title, header, rows in tables
    )


def as_latex(tables: Sequence[Table]) -> str:
    """Plain ``tabular`` environments, for ``\\input``."""

    def escape(text: str) -> str:
        return "".join(_LATEX.get(mark, mark) for mark in " ".join(text.split()))

    parts = []
    for title, header, rows in tables:
        first, *rest = (" & ".join(map(escape, row)) + r" \\" for row in (header, *rows))
        body = [
            rf"\begin{{tabular}}{{{'l' * len(header)}}}",
            r"\hline",
            first,
            r"\hline",
            *rest,
            r"\hline",
            r"\end{tabular}",
        ]
        parts.append(
            "\n".join([r"\begin{table}\footnotesize", rf"\caption{{{escape(title)}}}", *body, r"\end{table}", ""])
        )
    return "\n".join(parts)
