"""What scenarios save over a plain margin, against how congested each window is."""

import pandas as pd
from matplotlib.figure import Figure

from scenario_dispatch.analysis.frames import cells_of
from scenario_dispatch.figures import style
from scenario_dispatch.strategies.cells import Cell


def congestion(runs: pd.DataFrame) -> Figure:
    """A mark for each window and strategy, at the largest N, with the cheapest cell's model."""
    by_window = runs.groupby(["cell", "week"])[["regret", "congested_hours"]].mean()
    cells = cells_of(runs)
    strategy_cells = [cell for cell in cells if not cell.is_baseline]
    cheapest = min(strategy_cells, key=lambda cell: by_window.regret[cell.name].sum())
    largest_size = runs.scenarios.max()
    margin = by_window.loc[Cell(cheapest.error_model, "margin", None).name]

    figure, ax = style.one_panel(4.2)
    for cell in cells:
        is_largest = cell.scenarios == largest_size or cell.strategy == "dense"
        if cell.error_model != cheapest.error_model or not is_largest:
            continue
        saved_percent = 100 * (1 - by_window.regret[cell.name] / margin.regret)
        ax.plot(
            margin.congested_hours,
            saved_percent,
            linestyle="",
            alpha=0.85,
            color=cell.entry.colour,
            marker=cell.entry.marker,
            label=cell.entry.label,
        )
    ax.axhline(0, color=style.INK, linewidth=1)
    ax.set_xlabel("Hours of the window with a line at its limit")
    ax.set_ylabel("Regret saved over Margin (%)")
    ax.set_title(f"N = {largest_size}, {cheapest.error_model} error model")
    style.legend_below(figure, [ax])
    return figure
