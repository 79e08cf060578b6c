"""Each forecast's statistical skill against its regret in the dispatch."""

import pandas as pd
from matplotlib.figure import Figure

from scenario_dispatch.figures import style
from scenario_dispatch.strategies.cells import Cell

# From Paul Tol's muted palette.
COLOURS = ("#332288", "#CC6677", "#117733", "#DDCC77", "#88CCEE", "#882255", "#44AA99", "#999933")
MARKERS = "osD^vP<X>"


def skill(table: pd.DataFrame) -> Figure:
    """A panel for each score, with a mark for each error model. `table` is `skill.csv`.

    The bars are the 95% intervals over days of the difference from the cheapest model.
    """
    figure, grid = style.panels(1, 2, 3.6 + 0.07 * len(table), sharey=True)
    axes = grid[0]
    probability = f"{100 * table.deciding_probability.iloc[0]:.2g}%"
    labels = {"crps_mw": "CRPS (MW)", "pinball_loss_mw": f"Pinball loss at {probability} (MW)"}
    models = table.sort_values("error_model").reset_index(drop=True)
    for ax, (score, label) in zip(axes, labels.items(), strict=True):
        for i, row in models.iterrows():
            ax.errorbar(
                row[score],
                row.regret / 1e3,
                xerr=row[f"{score}_gap_high"] - row[f"{score}_gap"],
                yerr=(row.regret_gap_high - row.regret_gap) / 1e3,
                fmt=MARKERS[i % len(MARKERS)],
                color=COLOURS[i % len(COLOURS)],
                elinewidth=0.8,
                label=row.error_model,
            )
        ax.set(xlabel=label, xlim=(0, 1.1 * ax.get_xlim()[1]))
    axes[0].set(ylabel="Regret ($1,000)", ylim=(0, 1.05 * axes[0].get_ylim()[1]))
    axes[0].yaxis.set_major_formatter(style.plain_numbers())
    axes[0].set_title(f"Dispatched with {Cell.named(table.cell.iloc[0]).label()}")
    style.legend_below(figure, axes, columns=4)
    return figure
