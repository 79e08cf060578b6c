"""The loss, the nominal and importance densities, and each strategy's scenarios in one interval."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from scenario_dispatch.common.words import time_text
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.figures import style
from scenario_dispatch.strategies import importance
from scenario_dispatch.strategies.base import Scenarios
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.strategies.interval import Interval, interval_at
from scenario_dispatch.strategies.registry import STRATEGIES


def typical_interval(window: Window, model: ErrorModel, costs: Costs) -> Interval:
    """Return the interval with the median forecast. With uncertain solar, it is one by day."""
    order = window.total_plant_forecast_mw.argsort(kind="stable")
    if not window.is_night.all():
        order = order[~window.is_night[order]]
    index = int(order[len(order) // 2])
    return interval_at(window, index, model.at(index), costs)


def scenario_samples(
    interval: Interval, defensive_share: float, drawn: Mapping[Cell, Scenarios]
) -> Figure:
    figure, axes = style.panels(
        2 + len(drawn),
        1,
        3.3 + 0.95 * len(drawn),
        sharex=True,
        height_ratios=[1.2, 2, *[1] * len(drawn)],
    )
    loss_ax, density_ax, *sample_axes = axes[:, 0]
    errors = interval.errors
    forecast_mw = interval.renewable_mw
    when = time_text(interval.time)
    cells = importance.cells_for(interval)
    edges_mw = errors.total_at(importance.edge_points(errors.df, cells))
    error_mw = (edges_mw[1:] + edges_mw[:-1]) / 2
    widths_mw = np.diff(edges_mw)
    nominal = cells.widths / np.where(widths_mw > 1e-9, widths_mw, np.nan)
    output_mw = interval.deterministic_mw()
    proposal = nominal * importance.density_ratio(interval, output_mw, defensive_share)
    possible = error_mw == np.clip(error_mw, *interval.total_range_mw)
    error_mw = error_mw[possible]

    loss = importance.deterministic_loss(interval, output_mw, error_mw)
    loss_ax.plot(error_mw, loss / 1e3, color=style.INK)
    loss_ax.set(ylabel="Loss L\n($1,000/h)", title=f"{when}, forecast {forecast_mw:,.0f} MW")
    density_ax.plot(error_mw, nominal[possible], color=style.FAINT, label="Nominal p")
    colour = STRATEGIES["is"].colour
    density_ax.plot(error_mw, proposal[possible], color=colour, label="Importance q")
    density_ax.set_ylabel("Density (1/MW)")
    density_ax.legend(loc="upper right")

    for ax, (cell, scenarios) in zip(sample_axes, drawn.items(), strict=True):
        outcomes = interval.outcomes(scenarios.errors_mw, scenarios.weights)
        total_mw = outcomes.net_supply_mw - forecast_mw
        entry = cell.entry
        ax.vlines(total_mw, 0, scenarios.weights, color=entry.colour, linewidth=1)
        ax.plot(total_mw, scenarios.weights, entry.marker, color=entry.colour, markersize=4)
        ax.set(ylabel="Weight", title=cell.label(), ylim=(0, 1.2 * scenarios.weights.max()))
    quartiles_mw = errors.total_quantile(np.array([0.25, 0.75]))
    style.signed_log_axis(axes[-1, 0], "x", max(np.ptp(quartiles_mw), 0.01))
    axes[-1, 0].set_xlabel("Total forecast error (MW; logarithmic away from 0)")
    figure.align_ylabels()
    return figure
