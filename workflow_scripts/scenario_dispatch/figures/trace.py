"""Why each cell dispatched what it did, at the traced times."""

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenario_dispatch.analysis.frames import cells_of
from scenario_dispatch.figures import style
from scenario_dispatch.strategies.cells import needs_model_in_label

MAX_TIMES = 6  # the tables have them all


def decisions(scenarios: pd.DataFrame, units: pd.DataFrame, distribution: pd.DataFrame) -> Figure:
    """Two panels for each time: the forecast distribution, and each cell's scenarios and dispatch.

    The tables come from `merge_traces`.
    """
    times = scenarios.time.unique()[:MAX_TIMES]
    heights = [1.5, 0.5 + 0.2 * scenarios.cell.nunique()] * len(times)
    height = sum(heights) + len(times) + 0.5
    figure, axes = style.panels(len(heights), 1, height, height_ratios=heights)
    for time, (distribution_ax, cells_ax) in zip(times, axes.reshape(-1, 2), strict=True):
        scenarios_now = scenarios[scenarios.time == time]
        curves = distribution[distribution.time == time]
        totals = units[units.time == time].groupby("cell")[["output_mw", "reserve_mw"]].sum()
        _plot_distribution(distribution_ax, curves)
        _plot_cells(cells_ax, scenarios_now, totals)

        actual_mw = scenarios_now.real_net_load_mw.iloc[0]
        limits_mw = _axis_limits_mw(actual_mw, totals, curves)
        for ax in (distribution_ax, cells_ax):
            ax.axvline(actual_mw, color=style.RED, label="What came")
            ax.set_xlim(limits_mw)
            ax.xaxis.set_major_formatter(style.plain_numbers())
        distribution_ax.set_title(time[:16])  # without the seconds
        distribution_ax.tick_params(labelbottom=False)
    style.legend_below(figure, axes.flat, columns=4)
    return figure


def _axis_limits_mw(
    actual_mw: float, totals: pd.DataFrame, curves: pd.DataFrame
) -> tuple[float, float]:
    """The scenarios are ignored: a distant one would squeeze the decisions together."""
    likely_mw = curves.net_load_mw[curves.chance_above.between(0.002, 0.95)]
    with_reserve_mw = totals.output_mw + totals.reserve_mw
    shown_mw = [actual_mw, *totals.output_mw, *with_reserve_mw, *likely_mw]
    padding_mw = 0.08 * np.ptp(shown_mw) + 0.5
    return min(shown_mw) - padding_mw, max(shown_mw) + padding_mw


def _plot_distribution(ax: Axes, curves: pd.DataFrame) -> None:
    by_model = curves.drop_duplicates(["error_model", "chance_above"]).groupby("error_model")
    for i, (model, rows) in enumerate(by_model):
        line = style.LINE_STYLES[i % len(style.LINE_STYLES)]
        ax.plot(rows.net_load_mw, rows.chance_above, line, color=style.INK, label=f"{model} model")
    ax.set(yscale="log", ylim=(5e-4, 1.2), ylabel="Chance of a\nhigher net load")
    ax.yaxis.set_major_formatter(ticker.FuncFormatter(lambda share, _: f"{100 * share:g}%"))
    ax.yaxis.set_minor_locator(ticker.NullLocator())


def _plot_cells(ax: Axes, scenarios: pd.DataFrame, totals: pd.DataFrame) -> None:
    """A row for each cell. A scenario's dot grows with its weight."""
    cells = cells_of(scenarios)
    for y, cell in enumerate(cells):
        rows = scenarios[scenarios.cell == cell.name]
        area = 4 + 130 * rows.weight / rows.weight.sum()
        ax.scatter(rows.net_load_mw, [y] * len(rows), s=area, c=cell.entry.colour, alpha=0.6, lw=0)
        output_mw = totals.output_mw[cell.name]
        reserve_mw = totals.reserve_mw[cell.name]
        ax.plot(output_mw, y, "|", color=style.INK, ms=11, mew=2, label="Dispatch")
        if reserve_mw > 1e-3:
            ax.plot([output_mw, output_mw + reserve_mw], [y, y], color=style.FAINT, label="Reserve")
    labels = [cell.label(needs_model_in_label(cells)) for cell in cells]
    ax.set_yticks(range(len(cells)), labels, fontsize=8)
    ax.set(ylim=(len(cells) - 0.3, -0.7), xlabel="Net load (MW)")
