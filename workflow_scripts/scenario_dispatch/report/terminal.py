"""The answer and the regret table, as plain text."""

import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.analysis.wording import number
from scenario_dispatch.dispatch.totals import MIP_GAP
from scenario_dispatch.report.answer import answer, compares_strategies
from scenario_dispatch.report.forecast_answer import forecast_answer
from scenario_dispatch.strategies.cells import needs_model_in_label


def answer_text(files: Mapping[str, Path], when: str, warnings: Sequence[str]) -> str:
    """The warnings, the headline and the regret table. `files` are the tables by name."""
    results = Results(read_table(files["days.csv"]))
    leads = read_table(files["leads.csv"]) if "leads.csv" in files else None
    paragraphs = [f"Warning: {warning}" for warning in warnings]
    if of_forecasts := forecast_answer(results, when, leads):
        paragraphs += [f"{of_forecasts.headline} {of_forecasts.scale}", *of_forecasts.by_lead]
    if not of_forecasts or compares_strategies(results):
        of_cells = answer(results)
        paragraphs.append(f"{of_cells.headline} {of_cells.scale}")
    wrapper = textwrap.TextWrapper(width=100, break_long_words=False, break_on_hyphens=False)
    wrapped = [wrapper.fill(paragraph) for paragraph in paragraphs]
    return "\n\n".join([*wrapped, _regret_table(results)])


def _regret_table(results: Results) -> str:
    """A row for each strategy and error model, and a column for each N."""
    sizes = sorted({cell.scenarios for cell in results.cells if cell.scenarios})
    with_model = needs_model_in_label(results.cells)
    rows = {"Regret, $1,000": [f"N = {size}" for size in sizes]}
    for cell in results.cells:
        label = cell.label(with_model, with_size=False)
        rows.setdefault(label, []).append(number(results.mean(cell, "regret") / 1000))

    if results.has_own_schedules:
        largest = max(results.mean(cell, MIP_GAP) for cell in results.cells)
        rows["The largest MIP gap"] = [number(largest / 1000)]

    label_width = max(len(label) for label in rows)
    column_width = 3 + max(len(text) for row in rows.values() for text in row)
    table = ""
    for label, row in rows.items():
        table += label.ljust(label_width) + "".join(text.rjust(column_width) for text in row) + "\n"
    return table
