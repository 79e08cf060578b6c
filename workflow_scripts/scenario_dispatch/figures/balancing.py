"""One day of balancing, and what added batteries save."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenario_dispatch.data.flexibility import Batteries
from scenario_dispatch.dispatch.balancers.batteries import charge_column
from scenario_dispatch.figures import looks, style
from scenario_dispatch.strategies.cells import Cell

MOST_BATTERIES = 4  # with more, only their total is drawn
# Each column of a run, its label and its colour. These add power, and then these take it.
RAISING = (
    ("fast_mw", "Fast units", "#E69F00"),
    ("discharge_mw", "Discharging", "#009E73"),
    ("unserved_mw", "Unserved load", style.RED),
)
LOWERING = (
    ("charging_mw", "Charging", "#0072B2"),
    ("spill_mw", "Spill", "#BBBBBB"),
    ("excess_mw", "Excess", "#882255"),
)


def balancing_day(day: pd.DataFrame, batteries: Batteries, title: str) -> Figure:
    """The net load against the first stage, what made up the difference, and the charge."""
    has_batteries = len(batteries.name) > 0
    heights = [1, 1.3, 0.8] if has_batteries else [1, 1.3]
    figure, grid = style.panels(
        len(heights), 1, 1.2 + 1.7 * sum(heights), sharex=True, height_ratios=heights
    )
    axes = grid[:, 0]
    axes[0].plot(day.index, day.net_load_mw, color=style.INK, linewidth=1.2, label="Net load")
    axes[0].plot(day.index, day.dispatch_mw, color=style.BLUE, linewidth=1.2, label="First stage")
    axes[0].set(title=f"{title}, on {day.index[0]:%Y-%m-%d}", ylabel="Power (MW)")
    _stack(axes[1], day, RAISING, 1)
    _stack(axes[1], day, LOWERING, -1)
    axes[1].set_ylabel("Second stage (MW)")
    if has_batteries:
        _plot_charge(axes[2], day, batteries)
    for ax in axes:
        ax.yaxis.set_major_formatter(style.plain_numbers())
    axes[-1].set_xlabel("Standard time")
    style.time_axis(axes[-1])
    style.legend_below(figure, axes, columns=4)
    figure.align_ylabels()
    return figure


def _stack(ax: Axes, day: pd.DataFrame, parts: tuple[tuple[str, str, str], ...], sign: int) -> None:
    so_far_mw = np.zeros(len(day))
    for column, label, colour in parts:
        if column in day and day[column].any():
            top_mw = so_far_mw + sign * day[column].to_numpy()
            ax.fill_between(day.index, so_far_mw, top_mw, color=colour, label=label, linewidth=0)
            so_far_mw = top_mw


def _plot_charge(ax: Axes, day: pd.DataFrame, batteries: Batteries) -> None:
    charge_mwh = day[[charge_column(name) for name in batteries.name]].to_numpy()
    shares = dict(zip(batteries.name, (charge_mwh / batteries.energy_mwh).T, strict=True))
    if len(shares) > MOST_BATTERIES:
        shares = {"All batteries": charge_mwh.sum(axis=1) / batteries.energy_mwh.sum()}
    for (name, share), line in zip(shares.items(), style.LINE_STYLES, strict=False):
        ax.plot(day.index, 100 * share, line, color="#332288", label=style.legend_label(name))
    ax.set(ylabel="Charge (%)", ylim=(-3, 103))


def saving_against_power(savings: pd.DataFrame, equivalents: pd.DataFrame) -> Figure:
    """A panel for each sweep. The tables are `batteries.csv` and `battery_equivalents.csv`."""
    sweeps = savings.sweep.unique()
    figure, grid = style.panels(max(len(sweeps), 1), 1, 1.0 + 2.7 * max(len(sweeps), 1))
    model_looks = looks.of_forecasts(pd.concat([savings, equivalents]).error_model)
    for ax, sweep in zip(grid[:, 0], sweeps, strict=False):
        rows = savings[savings.sweep == sweep]
        added_mw, first = rows.power_mw - rows.power_mw.min(), rows.iloc[0]
        label = f"Batteries, with the model {first.error_model}"
        ax.plot(added_mw, rows.saving / 1e3, "o-", color=style.INK, markersize=4, label=label)
        ax.fill_between(added_mw, rows.paired_low / 1e3, rows.paired_high / 1e3, color="#00000018")
        for row in equivalents[equivalents.sweep == sweep].itertuples():
            colour = model_looks[row.error_model]["color"]
            label = f"The model {row.error_model} instead"
            ax.axhline(row.saving / 1e3, color=colour, linestyle="--", label=label)
            if np.isfinite(row.equivalent_mw):
                point = row.equivalent_mw, row.saving / 1e3
                ax.plot(*point, "D", color=colour)
                text = f"{row.equivalent_mw:,.0f} MW"
                ax.annotate(text, point, (6, -14), textcoords="offset points", color=colour)
        title = f"{Cell.named(first.cell).label()}. The wind is {first.wind}"
        ax.set(title=textwrap.fill(title, 72), xlabel="Added battery power (MW)")
        ax.set_ylabel("Total cost saved ($1,000)")
        ax.yaxis.set_major_formatter(style.plain_numbers())
    style.legend_below(figure, grid[:, 0], columns=2)
    return figure
