"""Writes a table of text as Markdown or as LaTeX. The first line holds the headings."""

import re
from collections.abc import Sequence

Lines = Sequence[Sequence[str]]


def as_markdown(lines: Lines, title: str) -> str:
    header, *rows = lines
    alignment = ["---" if side == "l" else "---:" for side in _alignment(lines)]
    body = "".join(f"| {' | '.join(line)} |\n" for line in (header, alignment, *rows))
    return f"{title}\n\n{body}"


def as_latex(lines: Lines, title: str, label: str, *, booktabs: bool = True) -> str:
    header, *rows = (" & ".join(map(_escaped, line)) + r" \\" for line in lines)
    parts = [r"% Needs \usepackage{booktabs}"] if booktabs else []
    parts += [
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{_escaped(title)}}}",
        rf"\label{{tab:{label}}}",
        rf"\begin{{tabular}}{{{_alignment(lines)}}}",
        r"\toprule" if booktabs else r"\hline",
        header,
        r"\midrule" if booktabs else r"\hline",
        *rows,
        r"\bottomrule" if booktabs else r"\hline",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(parts) + "\n"


def _alignment(lines: Lines) -> str:
    """A letter for each column: l for left, or r for right."""
    return "".join("l" if heading == "Strategy" else "r" for heading in lines[0])


def _escaped(text: str) -> str:
    """No other special character can occur: users' names have only letters, digits and _ . + -."""
    return re.sub(r"[_$%]", r"\\\g<0>", text)
