"""Single runs through time: the costs over a window, and a close-up of the worst ramp."""

from collections.abc import Hashable, Mapping

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from scenario_dispatch.figures import looks, style
from scenario_dispatch.strategies.cells import Cell, needs_model_in_label

CLOSE_UP_INTERVALS = 12  # on each side of the worst one
MAX_STRATEGY_COLUMNS = 4


def cost_series(runs: Mapping[Cell, pd.DataFrame]) -> Figure:
    """The two stages' costs in each interval, in a panel for each cell.

    There is a column for each strategy. With many strategies, there is one for each N instead.
    """
    has_many_strategies = len({cell.strategy for cell in runs}) > MAX_STRATEGY_COLUMNS

    def row_of(cell: Cell) -> Hashable:
        return cell.error_model, cell.strategy if has_many_strategies else cell.scenarios

    def column_of(cell: Cell) -> Hashable:
        return cell.scenarios if has_many_strategies else cell.strategy

    rows = list(dict.fromkeys(map(row_of, runs)))
    columns = list(dict.fromkeys(map(column_of, runs)))
    width = max(style.WIDTH_INCHES, 2.7 * len(columns))
    height = max(3.2, 0.9 + 1.35 * len(rows))
    figure, axes = style.panels(len(rows), len(columns), height, width, sharex=True, sharey=True)

    with_model = len({cell.error_model for cell in runs}) > 1
    legend_colours = {"First stage": style.FAINT}
    for cell, run in runs.items():
        ax = axes[rows.index(row_of(cell)), columns.index(column_of(cell))]
        ax.plot(run.index, run.first_stage_cost / 1e3, color=style.FAINT, linewidth=1)
        ax.plot(run.index, run.second_stage_cost / 1e3, color=cell.entry.colour, linewidth=0.9)
        ax.set_title(cell.label(with_model))
        legend_colours[f"Second stage, {cell.entry.label}"] = cell.entry.colour
    style.time_axis(axes[0, 0], most_ticks=4 if len(columns) > 1 else 8)
    figure.supylabel("Cost of an interval ($1,000)", fontsize=10)
    figure.legend(
        [Line2D([], [], color=colour) for colour in legend_colours.values()],
        list(legend_colours),
        loc="outside lower center",
        ncols=3 if has_many_strategies else len(legend_colours),
    )
    return figure


def steepest_fall(series: pd.DataFrame) -> tuple[str, pd.DataFrame]:
    """The week with the most negative error, and the rows of `series.csv` around that error.

    In those rows, solar is added to the wind, and an error of load is subtracted from it.
    """
    load_forecast_mw = series.get("load_forecast_mw", series.load_mw)
    load_error_mw = series.load_mw - load_forecast_mw
    series = series.assign(
        wind_mw=series.wind_mw + series.get("solar_mw", 0) - load_error_mw,
        forecast_mw=series.forecast_mw + series.get("solar_forecast_mw", 0),
        load_mw=load_forecast_mw,
    )
    worst = (series.wind_mw - series.forecast_mw).idxmin()
    week = series.week[worst]
    rows = series.loc[max(worst - CLOSE_UP_INTERVALS, 0) : worst + CLOSE_UP_INTERVALS]
    rows = rows[rows.week == week]
    return week, rows.set_index(pd.to_datetime(rows.time))


def worst_ramp(series: pd.DataFrame, runs: Mapping[Cell, pd.DataFrame]) -> Figure:
    """The wind that each cell relied on, and the load that it shed.

    `series` holds the rows from `steepest_fall`.
    """
    model_looks = looks.of_cells(list(runs))
    # With many error models, the legend names them and the strategies, and not every cell.
    names_cells = len(model_looks) <= len(looks.TWO_MODELS)
    legend_inches = 0.07 * max(len(runs) - 8, 0) if names_cells else 0.1 * len(model_looks)
    figure, axes = style.panels(2, 1, 5.2 + legend_inches, sharex=True)
    wind_ax, unserved_ax = axes[:, 0]
    wind_ax.plot(series.index, series.wind_mw, color=style.INK, linewidth=2, label="What came")
    wind_ax.plot(series.index, series.forecast_mw, ":", color=style.INK, label="Persistence")
    with_model = needs_model_in_label(runs)
    for cell, run in runs.items():
        rows = run.loc[series.index]
        look: looks.Look = {
            "color": cell.entry.colour,
            "marker": cell.entry.marker,
            "markersize": 3,
            "linewidth": 1,
        }
        look |= {key: one for key, one in model_looks[cell.error_model].items() if key != "label"}
        wind_ax.plot(rows.index, series.load_mw - rows.dispatch_mw, **look)
        label = cell.label(with_model) if names_cells else None
        unserved_ax.plot(rows.index, rows.unserved_mw, label=label, **look)

    errors_mw = series.wind_mw - series.forecast_mw
    fall = f"{-errors_mw.min():,.4g} MW at {errors_mw.idxmin():%Y-%m-%d %H:%M}"
    wind_ax.set_title(f"The steepest fall: {fall}")
    quantities = "Wind"
    if "solar_mw" in series:
        quantities += " + solar"
    if "load_forecast_mw" in series:
        quantities += " − load error"
    wind_ax.set_ylabel(f"{quantities},\nand what was counted on (MW)")
    unserved_ax.set(ylabel="Unserved load (MW)", xlabel="Standard time")
    style.time_axis(unserved_ax, most_ticks=7)
    if names_cells:
        style.legend_below(figure, axes[:, 0], columns=2 if with_model else 3)
    else:
        looks.legend(figure, axes[:, 0], runs, model_looks, columns=3)
    figure.align_ylabels()
    return figure
