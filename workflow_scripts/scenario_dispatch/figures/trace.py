"""Why each cell dispatched what it did, at the traced times."""

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenario_dispatch.analysis.frames import cells_of
from scenario_dispatch.figures.style import FAINT, INK, legend_below, panels, plain_numbers
from scenario_dispatch.strategies.cells import names_models

MOST_TIMES = 6  # the tables have them all
SHED = "#d55e00"
DASHES = ("-", "--", ":", "-.")


def decisions(scenarios: pd.DataFrame, units: pd.DataFrame, distribution: pd.DataFrame) -> Figure:
    times = scenarios.time.unique()[:MOST_TIMES]
    heights = [1.5, 0.5 + 0.2 * scenarios.cell.nunique()] * len(times)
    figure, axes = panels(len(heights), 1, sum(heights) + len(times) + 0.5, height_ratios=heights)
    for time, (above, below) in zip(times, axes.reshape(-1, 2), strict=True):
        own, curves = scenarios[scenarios.time == time], distribution[distribution.time == time]
        totals = units[units.time == time].groupby("cell")[["output_mw", "reserve_mw"]].sum()
        _chances(above, curves)
        _cells(below, own, totals)
        # A far scenario of little weight would squeeze the decisions together.
        real_mw, likely = own.real_net_load_mw.iloc[0], curves.chance_above.between(0.002, 0.95)
        shown_mw = [real_mw, *totals.output_mw, *totals.sum(axis=1), *curves.net_load_mw[likely]]
        room_mw = 0.08 * np.ptp(shown_mw) + 0.5
        for ax in (above, below):
            ax.axvline(real_mw, color=SHED, label="What came")
            ax.set_xlim(min(shown_mw) - room_mw, max(shown_mw) + room_mw)
            ax.xaxis.set_major_formatter(plain_numbers())
        above.set_title(time[:16])
        above.tick_params(labelbottom=False)
    legend_below(figure, axes.flat, 4)
    return figure


def _chances(ax: Axes, curves: pd.DataFrame) -> None:
    by_model = curves.drop_duplicates(["error_model", "chance_above"]).groupby("error_model")
    for i, (model, rows) in enumerate(by_model):
        ax.plot(rows.net_load_mw, rows.chance_above, DASHES[i % 4], c=INK, label=f"{model} model")
    ax.set(yscale="log", ylim=(5e-4, 1.2), ylabel="Chance of a\nhigher net load")
    ax.yaxis.set_major_formatter(ticker.FuncFormatter(lambda share, _: f"{100 * share:g}%"))
    ax.yaxis.set_minor_locator(ticker.NullLocator())


def _cells(ax: Axes, scenarios: pd.DataFrame, totals: pd.DataFrame) -> None:
    cells = cells_of(scenarios)
    for y, cell in enumerate(cells):
        rows, (output_mw, held_mw) = scenarios[scenarios.cell == cell.name], totals.loc[cell.name]
        area = 4 + 130 * rows.weight / rows.weight.sum()
        ax.scatter(rows.net_load_mw, [y] * len(rows), area, cell.entry.colour, alpha=0.6, lw=0)
        ax.plot(output_mw, y, "|", color=INK, ms=11, mew=2, label="Dispatch")
        if held_mw > 1e-3:
            ax.plot([output_mw, output_mw + held_mw], [y, y], color=FAINT, label="Reserve")
    ax.set_yticks(
        range(len(cells)), [cell.label(names_models(cells)) for cell in cells], fontsize=8
    )
    ax.set(ylim=(len(cells) - 0.3, -0.7), xlabel="Net load (MW)")
