"""Each forecast's regret against the lead."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenario_dispatch.common.words import duration_text
from scenario_dispatch.figures import looks, style
from scenario_dispatch.strategies.cells import Cell

MOST_TICKS = 14


def regret_against_lead(table: pd.DataFrame) -> Figure:
    """A panel for each sweep, with a line for each error model. `table` is `leads.csv`."""
    sweeps = table.sweep.unique()
    first = table.error_model[table.variant == sweeps[0]]
    model_looks = looks.of_forecasts(first, table.error_model)
    height = 0.9 + 3.2 * len(sweeps) + 0.07 * len(model_looks)
    figure, grid = style.panels(len(sweeps), 1, height)
    for ax, sweep in zip(grid[:, 0], sweeps, strict=True):
        rows = table[table.sweep == sweep]
        for model, own in rows.groupby("error_model"):
            ax.plot(own.lead_minutes, own.regret / 1e3, linewidth=1.3, **model_looks[model])
        _lead_axis(ax, sorted(set(rows.lead_minutes)))
        style.log_axis(ax, "y", list(rows.regret / 1e3))
        title = f"Dispatched with {Cell.named(rows.cell.iloc[0]).label()}"
        ax.set_title(title if len(sweeps) == 1 else f"{title}, with the settings of {sweep}")
        ax.set_ylabel("Regret ($1,000)")
    style.legend_below(figure, grid[:, 0], columns=4)
    return figure


def _lead_axis(ax: Axes, leads_minutes: list[int]) -> None:
    """A logarithmic axis, with a tick at each lead whose label has room."""
    least_ratio = (leads_minutes[-1] / leads_minutes[0]) ** (1 / MOST_TICKS)
    ticks = leads_minutes[:1]
    for minutes in leads_minutes[1:]:
        if minutes >= ticks[-1] * least_ratio:
            ticks.append(minutes)
    ax.set(xscale="log", xlabel="Lead")
    ax.set_xticks(ticks, [duration_text(60 * minutes) for minutes in ticks])
    ax.set_xticks([], minor=True)
