"""Writes a table of text as Markdown or as LaTeX. The first line holds the headings."""

import math
import re
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, replace

Lines = Sequence[Sequence[str]]

# The room in LaTeX's class `article`, whose page is among the narrowest, at each size of type.
SMALLEST = r"\scriptsize"
PAGE_EMS = {r"\small": 35.0, r"\footnotesize": 38.5, SMALLEST: 43.0}
COLUMN_EMS = 25.0  # of a page with two columns; a wider table spans both
ROWS_ON_A_PAGE = 32
NARROW_EMS, LETTER_EMS, WIDE_EMS = 0.33, 0.5, 0.8


@dataclass(frozen=True)
class Thousands:
    """Writes dollars as thousands, all with the same decimals."""

    decimals: int

    @classmethod
    def up_to(cls, largest: float) -> "Thousands":
        """With enough decimals, up to three, to give the largest three significant digits."""
        return cls(int(min(max(5 - math.log10(max(largest, 1)), 0), 3) + 0.999))

    def amount(self, dollars: float) -> str:
        rounded = round(dollars / 1000, self.decimals) + 0.0  # adding zero turns -0.0 into 0.0
        return f"{rounded:,.{self.decimals}f}"

    def interval(self, low: float, high: float) -> str:
        return f"{self.amount(low)} to {self.amount(high)}" if high > low else ""


def without_empty_columns(lines: Lines) -> list[list[str]]:
    kept = [i for i in range(len(lines[0])) if any(line[i] for line in lines[1:])]
    return [[line[i] for i in kept] for line in lines]


def as_markdown(lines: Lines, title: str) -> str:
    header, *rows = lines
    alignment = ["---" if side == "l" else "---:" for side in _alignment(lines)]
    body = "".join(f"| {' | '.join(line)} |\n" for line in (header, alignment, *rows))
    return f"{title}\n\n{body}"


def as_latex(lines: Lines, title: str, label: str, *, booktabs: bool = True) -> str:
    """A table that is too long for a page is continued in another."""
    header, *rows = lines
    fit = _Fit.of(lines)
    parts = [r"% Needs \usepackage{booktabs}"] if booktabs else []
    for first in range(0, max(len(rows), 1), fit.rows_on_a_page):
        caption = _escaped(title) + (" (continued)" if first else "")
        parts += [rf"\begin{{{fit.environment}}}", r"\centering", rf"\caption{{{caption}}}"]
        if not first:
            parts.append(rf"\label{{tab:{label}}}")
        parts += [
            *fit.commands,
            rf"\begin{{tabular}}{{{fit.columns}}}",
            r"\toprule" if booktabs else r"\hline",
            " & ".join(map(fit.heading, header)) + r" \\",
            r"\midrule" if booktabs else r"\hline",
            *(fit.row(row) for row in rows[first : first + fit.rows_on_a_page]),
            r"\bottomrule" if booktabs else r"\hline",
            r"\end{tabular}",
            rf"\end{{{fit.environment}}}",
        ]
    return "\n".join(parts) + "\n"


@dataclass(frozen=True)
class _Fit:
    """How a table is made to fit the page, with no package. Its width is estimated in ems."""

    columns: str
    environment: str = "table"
    commands: tuple[str, ...] = ()
    rows_on_a_page: int = ROWS_ON_A_PAGE
    is_narrowed: bool = False  # its headings are on two lines
    letters_in_a_line: int = 0  # of the first column, if that must be broken into lines

    @classmethod
    def of(cls, lines: Lines) -> "_Fit":
        header, *rows = lines
        columns = _alignment(lines)
        if sum(_widths_ems(lines)) + 1.2 * len(header) <= COLUMN_EMS:
            return cls(columns)

        first_lines, second_lines = zip(*map(_in_two_lines, header), strict=True)
        first_ems, *other_ems = _widths_ems([first_lines, second_lines, *rows])
        others_ems = sum(other_ems) + 0.9 * len(header)
        size = next(
            (size for size, ems in PAGE_EMS.items() if first_ems + others_ems <= ems), SMALLEST
        )
        fit = cls(columns, "table*", (size, r"\setlength{\tabcolsep}{0.45em}"), is_narrowed=True)
        left_ems = max(PAGE_EMS[size] - others_ems, 4)
        if first_ems <= left_ems:
            return fit
        letters = int(left_ems / LETTER_EMS)
        most_lines = max(len(textwrap.wrap(row[0], letters)) for row in rows)
        return replace(
            fit, letters_in_a_line=letters, rows_on_a_page=max(ROWS_ON_A_PAGE // most_lines, 1)
        )

    def heading(self, text: str) -> str:
        first, second = _in_two_lines(text)
        return (
            _stacked([first, second], "b", "r") if self.is_narrowed and second else _escaped(text)
        )

    def row(self, cells: Sequence[str]) -> str:
        name = _escaped(cells[0])
        if 0 < self.letters_in_a_line < len(cells[0]):
            name = _stacked(textwrap.wrap(cells[0], self.letters_in_a_line), "t", "l")
        return " & ".join([name, *map(_escaped, cells[1:])]) + r" \\"


def _widths_ems(lines: Lines) -> list[float]:
    def width_ems(text: str) -> float:
        return sum(
            WIDE_EMS
            if sign.isupper() or sign in "mw%+"
            else NARROW_EMS
            if sign in " ,.-"
            else LETTER_EMS
            for sign in text
        )

    return [max(map(width_ems, column)) for column in zip(*lines, strict=True)]


def _in_two_lines(heading: str) -> tuple[str, str]:
    """Break it at the space that is nearest its middle, if it has any."""
    spaces = [i for i, sign in enumerate(heading) if sign == " "]
    if not spaces:
        return heading, ""
    at = min(spaces, key=lambda i: abs(2 * i + 1 - len(heading)))
    return heading[:at], heading[at + 1 :]


def _stacked(lines: Sequence[str], baseline: str, side: str) -> str:
    body = r"\\".join(map(_escaped, lines))
    return rf"\begin{{tabular}}[{baseline}]{{@{{}}{side}@{{}}}}{body}\end{{tabular}}"


def _alignment(lines: Lines) -> str:
    """A letter for each column: l for left, or r for right."""
    return "".join("l" if heading in ("Strategy", "Forecast") else "r" for heading in lines[0])


def _escaped(text: str) -> str:
    """No other special character can occur: users' names have only letters, digits and _ . + -."""
    escaped = re.sub(r"[_$%]", r"\\\g<0>", text)
    return re.sub(r"(?<!\S)-(?=\d)", "$-$", escaped)  # a minus sign, and not a hyphen
