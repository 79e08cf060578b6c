"""Single runs through time: costs over a week, and the worst ramp close up."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from scenario_dispatch.figures import style
from scenario_dispatch.strategies.cells import Cell, names_models

CLOSE_UP_INTERVALS = 12


def cost_series(runs: Mapping[Cell, pd.DataFrame]) -> Figure:
    """A column for each strategy and a row for each error model and N, or the other way round."""
    with_model = len({cell.error_model for cell in runs}) > 1
    places: dict[Cell, tuple[Any, Any]] = {
        c: ((c.error_model, c.scenarios), c.strategy) for c in runs
    }
    if is_crowded := len({cell.strategy for cell in runs}) > 4:
        places = {c: ((c.error_model, c.strategy), c.scenarios) for c in runs}
    rows, columns = (list(dict.fromkeys(keys)) for keys in zip(*places.values(), strict=True))
    width = max(style.WIDTH_INCHES, 2.7 * len(columns))
    height = max(3.2, 0.9 + 1.35 * len(rows))
    figure, axes = style.panels(len(rows), len(columns), height, width, sharex=True, sharey=True)
    for cell, run in runs.items():
        ax = axes[rows.index(places[cell][0]), columns.index(places[cell][1])]
        ax.plot(run.index, run.first_stage_cost / 1e3, color=style.FAINT, linewidth=1)
        ax.plot(run.index, run.second_stage_cost / 1e3, color=cell.entry.colour, linewidth=0.9)
        ax.set_title(cell.label(with_model))
    style.time_axis(axes[0, 0], 4 if len(columns) > 1 else 8)
    figure.supylabel("Cost of an interval ($1,000)", fontsize=10)
    colours = {cell.entry.label: cell.entry.colour for cell in runs}
    keys = {"First stage": style.FAINT} | {f"Second stage, {k}": v for k, v in colours.items()}
    handles = [Line2D([], [], color=colour) for colour in keys.values()]
    figure.legend(handles, keys, loc="outside lower center", ncols=3 if is_crowded else len(keys))
    return figure


def steepest_fall(series: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """The week of the most negative error, and the rows of `series.csv` round it.

    Solar is counted with the wind, and an error of load as the opposite error of wind.
    """
    known_mw = series.get("load_forecast_mw", series.load_mw)
    series = series.assign(
        wind_mw=series.wind_mw + series.get("solar_mw", 0) - (series.load_mw - known_mw),
        forecast_mw=series.forecast_mw + series.get("solar_forecast_mw", 0),
        load_mw=known_mw,
    )
    worst = (series.wind_mw - series.forecast_mw).idxmin()
    week = series.week[worst]
    rows = series.loc[max(worst - CLOSE_UP_INTERVALS, 0) : worst + CLOSE_UP_INTERVALS]
    rows = rows[rows.week == week]
    return week, rows.set_index(pd.to_datetime(rows.time))


def worst_ramp(series: pd.DataFrame, runs: Mapping[Cell, pd.DataFrame]) -> Figure:
    figure, axes = style.panels(2, 1, 5.2 + 0.07 * max(len(runs) - 8, 0), sharex=True)
    wind_ax, short_ax = axes[:, 0]
    wind_ax.plot(series.index, series.wind_mw, color=style.INK, linewidth=2, label="What came")
    wind_ax.plot(series.index, series.forecast_mw, ":", color=style.INK, label="Forecast")
    with_model, models = names_models(runs), list(dict.fromkeys(cell.error_model for cell in runs))
    for cell, run in runs.items():
        rows = run.loc[series.index]
        look = {
            "color": cell.entry.colour,
            "marker": cell.entry.marker,
            "markersize": 3,
            "linewidth": 1,
            "linestyle": ("-", "--", "-.", ":")[models.index(cell.error_model) % 4],
        }
        wind_ax.plot(rows.index, series.load_mw - rows.dispatch_mw, **look)
        short_ax.plot(rows.index, rows.unserved_mw, label=cell.label(with_model), **look)
    errors_mw = series.wind_mw - series.forecast_mw
    fall = f"{-errors_mw.min():,.4g} MW at {errors_mw.idxmin():%Y-%m-%d %H:%M}"
    what = (
        "Wind"
        + " + solar" * ("solar_mw" in series)
        + " − load error" * ("load_forecast_mw" in series)
    )
    wind_ax.set(ylabel=f"{what},\nand what was counted on (MW)", title=f"The steepest fall: {fall}")
    short_ax.set(ylabel="Unserved load (MW)", xlabel="Standard time")
    style.time_axis(short_ax, 7)
    style.legend_below(figure, axes[:, 0], 2 if with_model else 3)
    figure.align_ylabels()
    return figure
