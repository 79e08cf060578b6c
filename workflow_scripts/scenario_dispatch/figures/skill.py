"""Each forecast's statistical skill against its regret in the dispatch."""

import pandas as pd
from matplotlib.figure import Figure

from scenario_dispatch.dispatch.totals import MIP_GAP
from scenario_dispatch.figures import looks, style
from scenario_dispatch.strategies.cells import Cell


def skill(table: pd.DataFrame) -> Figure:
    """A panel for each score, with a mark for each error model. `table` is `skill.csv`.

    The bars are the 95% intervals over days of the difference from the cheapest model.
    """
    figure, grid = style.panels(1, 2, 3.6 + 0.07 * len(table), sharey=True)
    axes = grid[0]
    probability = f"{100 * table.deciding_probability.iloc[0]:.2g}%"
    labels = {"crps_mw": "CRPS (MW)", "pinball_loss_mw": f"Pinball loss at {probability} (MW)"}
    models = table.sort_values("error_model")
    forecast_looks = looks.of_forecasts(table.error_model)
    for ax, (score, label) in zip(axes, labels.items(), strict=True):
        for _, row in models.iterrows():
            ax.errorbar(
                row[score],
                row.regret / 1e3,
                xerr=row[f"{score}_gap_high"] - row[f"{score}_gap"],
                yerr=(row.regret_gap_high - row.regret_gap) / 1e3,
                linestyle="",
                elinewidth=0.8,
                **forecast_looks[row.error_model],
            )
        ax.set(xlabel=label, xlim=(0, 1.1 * ax.get_xlim()[1]))
    axes[0].set(ylabel="Regret ($1,000)", ylim=(0, 1.05 * axes[0].get_ylim()[1]))
    axes[0].yaxis.set_major_formatter(style.plain_numbers())
    decided = "Scheduled" if MIP_GAP in table else "Dispatched"
    axes[0].set_title(f"{decided} with {Cell.named(table.cell.iloc[0]).label()}")
    style.legend_below(figure, axes, columns=4)
    return figure
