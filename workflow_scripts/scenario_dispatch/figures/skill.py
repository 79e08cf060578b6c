"""Each forecast's statistical skill against its regret in the dispatch."""

import pandas as pd
from matplotlib.figure import Figure

from scenario_dispatch.figures import style
from scenario_dispatch.strategies.cells import Cell

# From Paul Tol's muted palette.
COLOURS = ("#332288", "#CC6677", "#117733", "#DDCC77", "#88CCEE", "#882255", "#44AA99", "#999933")
MARKERS = "osD^vP<X>"


def skill(table: pd.DataFrame) -> Figure:
    """Bars are the 95% intervals over days of the distance from the cheapest model."""
    figure, (axes,) = style.panels(1, 2, 3.6 + 0.07 * len(table), sharey=True)
    level = f"{100 * table.deciding_probability.iloc[0]:.2g}%"
    titles = {"crps_mw": "CRPS (MW)", "pinball_loss_mw": f"Pinball loss at {level} (MW)"}
    for ax, (score, title) in zip(axes, titles.items(), strict=True):
        for i, (_, row) in enumerate(table.sort_values("error_model").iterrows()):
            x, y = (row[f"{name}_gap_high"] - row[f"{name}_gap"] for name in (score, "regret"))
            look = {"color": COLOURS[i % len(COLOURS)], "label": row.error_model, "elinewidth": 0.8}
            ax.errorbar(row[score], row.regret / 1e3, y / 1e3, x, MARKERS[i % len(MARKERS)], **look)
        ax.set(xlabel=title, xlim=(0, 1.1 * ax.get_xlim()[1]))
    axes[0].set(ylabel="Regret ($1,000)", ylim=(0, 1.05 * axes[0].get_ylim()[1]))
    axes[0].yaxis.set_major_formatter(style.plain_numbers())
    axes[0].set_title(f"Dispatched with {Cell.named(table.cell.iloc[0]).label()}")
    style.legend_below(figure, axes, 4)
    return figure
