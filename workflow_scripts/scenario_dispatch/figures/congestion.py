"""What scenarios save over a plain margin, against how congested each window is."""

import pandas as pd
from matplotlib.figure import Figure

from scenario_dispatch.analysis.frames import cells_of
from scenario_dispatch.figures import style
from scenario_dispatch.strategies.cells import Cell


def congestion(runs: pd.DataFrame) -> Figure:
    """A mark for each window and strategy, at the largest N, with the cheapest cell's model."""
    means = runs.groupby(["cell", "week"])[["regret", "congested_hours"]].mean()
    cells = cells_of(runs)
    best = min((c for c in cells if not c.is_baseline), key=lambda c: means.regret[c.name].sum())
    size, margin = runs.scenarios.max(), means.loc[Cell(best.error_model, "margin", None).name]
    figure, ((ax,),) = style.panels(1, 1, 4.2)
    for cell in cells:
        if cell.error_model == best.error_model and (
            cell.scenarios == size or cell.strategy == "dense"
        ):
            saved = 100 * (1 - means.regret[cell.name] / margin.regret)
            look = {
                "color": cell.entry.colour,
                "marker": cell.entry.marker,
                "label": cell.entry.label,
            }
            ax.plot(margin.congested_hours, saved, ls="", alpha=0.85, **look)
    ax.axhline(0, color=style.INK, linewidth=1)
    ax.set(
        xlabel="Hours of the window with a line at its limit", ylabel="Regret saved over Margin (%)"
    )
    ax.set_title(f"N = {size}, {best.error_model} error model")
    style.legend_below(figure, [ax])
    return figure
