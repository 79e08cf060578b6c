"""A fan chart of one day for each error model."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from scenario_dispatch.analysis.fans import LEVELS, Fans
from scenario_dispatch.figures import looks, style

BAND_ALPHA = 0.25  # the bands overlap, so the inner ones are darker


def fan_charts(fans: Fans) -> Figure:
    models = list(fans.quantiles_mw)
    model_looks = looks.of_forecasts(models)
    figure, axes = style.panel_for_each(models, most_columns=2, row_inches=1.9, sharey=True)
    hours = (fans.time - fans.time[0]) / np.timedelta64(1, "h")
    middle = len(LEVELS) // 2
    for ax, model in zip(axes, models, strict=True):
        quantiles_mw, colour = fans.quantiles_mw[model], model_looks[model]["color"]
        by_edge_mw = np.vstack([quantiles_mw, quantiles_mw[-1]])  # each holds through its interval
        for band in range(middle):
            low_mw, high_mw = by_edge_mw[:, band], by_edge_mw[:, -1 - band]
            ax.fill_between(
                hours, low_mw, high_mw, step="post", color=colour, alpha=BAND_ALPHA, linewidth=0
            )
        ax.stairs(quantiles_mw[:, middle], hours, baseline=None, color=colour, linewidth=1)
        ax.stairs(fans.actual_mw, hours, baseline=None, color="black", linewidth=1)
        ax.set(xlim=(0, 24), xticks=range(0, 25, 6))
        ax.yaxis.set_major_formatter(style.plain_numbers())
    figure.supxlabel(
        f"Hour of {fans.time[0].astype('datetime64[D]')}, in standard time", fontsize=10
    )
    figure.supylabel(f"{fans.what} (MW)", fontsize=10)

    bands = [
        Patch(
            color=style.INK,
            alpha=1 - (1 - BAND_ALPHA * 0.6) ** (band + 1),
            linewidth=0,
            label=f"{1 - 2 * LEVELS[band]:.0%} band",
        )
        for band in reversed(range(middle))
    ]
    lines = [
        Line2D([], [], color="black", linewidth=1, label="Actual"),
        Line2D([], [], color=style.FAINT, linewidth=1, label="Median"),
    ]
    figure.legend(handles=[*lines, *bands], loc="outside upper center", ncols=5)
    return figure
