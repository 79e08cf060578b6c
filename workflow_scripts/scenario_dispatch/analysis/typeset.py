"""Tables of text as Markdown and as LaTeX. The first line holds the headings."""

import re
from collections.abc import Sequence

Lines = Sequence[Sequence[str]]


def as_markdown(lines: Lines, title: str) -> str:
    header, *rows = lines
    alignment = [{"l": "---", "r": "---:"}[side] for side in _sides(lines)]
    body = "".join(f"| {' | '.join(line)} |\n" for line in (header, alignment, *rows))
    return f"{title}\n\n{body}"


def as_latex(lines: Lines, title: str, label: str, *, booktabs: bool = True) -> str:
    header, *rows = (" & ".join(map(_escaped, line)) + r" \\" for line in lines)
    top, middle, bottom = (
        (r"\toprule", r"\midrule", r"\bottomrule") if booktabs else [r"\hline"] * 3
    )
    parts = [
        *([r"% Needs \usepackage{booktabs}"] if booktabs else []),
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{_escaped(title)}}}",
        rf"\label{{tab:{label}}}",
        rf"\begin{{tabular}}{{{_sides(lines)}}}",
        *(top, header, middle, *rows, bottom),
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(parts) + "\n"


def _sides(lines: Lines) -> str:
    return "".join("l" if heading == "Strategy" else "r" for heading in lines[0])


def _escaped(text: str) -> str:
    """Users' names are letters, digits and _ . + -, so no other sign can occur."""
    return re.sub(r"[_$%]", r"\\\g<0>", text)
