"""The answer and the regret table, as plain text."""

import textwrap
from collections.abc import Sequence
from pathlib import Path

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.analysis.wording import number
from scenario_dispatch.report.answer import answer
from scenario_dispatch.strategies.cells import names_models


def answer_text(days: Path, warnings: Sequence[str]) -> str:
    results = Results(read_table(days))
    sizes = sorted({cell.scenarios for cell in results.cells if cell.scenarios})
    with_model = names_models(results.cells)
    rows = {"Regret, $1,000": [f"N = {size}" for size in sizes]}
    for cell in results.cells:
        label = cell.label(with_model, with_size=False)
        rows.setdefault(label, []).append(number(results.mean(cell, "regret") / 1000))
    first, other = max(map(len, rows)), max(len(text) for row in rows.values() for text in row)
    table = "".join(
        label.ljust(first) + "".join(text.rjust(other + 3) for text in row) + "\n"
        for label, row in rows.items()
    )
    paragraphs = [*(f"Warning: {text}" for text in warnings), answer(results).headline]
    wrapper = textwrap.TextWrapper(100, break_long_words=False, break_on_hyphens=False)
    return "\n\n".join([*map(wrapper.fill, paragraphs), table])
