"""One day under two forecasts: what each expected, and which slow units each had on."""

import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from scenario_dispatch.analysis.schedule_day import Scheduled, ScheduleDay
from scenario_dispatch.analysis.wording import dollars
from scenario_dispatch.commitment.schedule import HIGHEST, LOWEST, MEDIAN
from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.figures import looks, style

MOST_UNITS = 12
HOURS = np.arange(25)


def two_schedules(day: ScheduleDay) -> Figure:
    """A column for each forecast."""
    shown = _differing_units(day)
    heights = [1.5] * (2 + day.has_uncertain_load) + [0.3 + 0.17 * len(shown)] * bool(shown.size)
    figure, axes = style.panels(
        len(heights), 2, 1.3 + sum(heights), sharex=True, sharey="row", height_ratios=heights
    )
    model_looks = looks.of_forecasts(day.error_models)
    for column, one in zip(axes.T, day.schedules, strict=True):
        model = one.cell.error_model
        colour = model_looks[model]["color"] if model else style.FAINT
        title = textwrap.fill(model or "perfect", 32)
        column[0].set_title(f"{title}\nregret {dollars(one.regret)}" if model else title)
        rows = iter(column)
        _expected(next(rows), one.available_mw, day.available_mw, colour, day.plants)
        if day.has_uncertain_load:
            _expected(next(rows), one.load_mw, day.load_mw, colour, "Load")
        _capacity(next(rows), day, one, colour)
        if shown.size:
            _units(next(rows), day, one, shown, colour)
    for ax in axes.ravel():
        ax.set(xlim=(0, 24), xticks=range(0, 25, 6))
        ax.label_outer()
    figure.supxlabel(f"Hour of {day.day}, in standard time", fontsize=10)

    key = axes[0, 0]
    key.plot([], [], color="black", linewidth=1, label="Actual")
    key.plot([], [], color=style.FAINT, label="Median path")
    if any((one.cell.scenarios or 1) > 1 for one in day.schedules):
        key.fill_between([], [], color=style.FAINT, alpha=0.3, linewidth=0, label="All paths")
    key.plot([], [], color="black", linewidth=1, linestyle="--", label="Perfect's units")
    figure.legend(loc="outside upper center", ncols=4)
    figure.align_ylabels()
    return figure


def _differing_units(day: ScheduleDay) -> Ints:
    """The slow units in which the two schedules differ by the most MWh of capacity."""
    first, second = day.schedules
    differing_mwh = (first.on != second.on).sum(axis=0) * day.unit_mw
    largest = np.argsort(-differing_mwh, kind="stable")[:MOST_UNITS]
    return np.asarray(largest[differing_mwh[largest] > 0])


def _expected(ax: Axes, paths_mw: Floats, real_mw: Floats, colour: str, what: str) -> None:
    ax.stairs(
        paths_mw[:, HIGHEST],
        HOURS,
        baseline=paths_mw[:, LOWEST],
        fill=True,
        color=colour,
        alpha=0.25,
    )
    ax.stairs(paths_mw[:, MEDIAN], HOURS, baseline=None, color=colour, linewidth=1.5)
    ax.stairs(real_mw, np.linspace(0, 24, len(real_mw) + 1), baseline=None, color="black")
    ax.use_sticky_edges = False
    ax.set_ylabel(f"{what}\n(MW)")
    ax.yaxis.set_major_formatter(style.plain_numbers())


def _capacity(ax: Axes, day: ScheduleDay, one: Scheduled, colour: str) -> None:
    ax.stairs(one.on @ day.unit_mw, HOURS, baseline=None, color=colour, linewidth=2)
    ax.stairs(day.perfect_on @ day.unit_mw, HOURS, baseline=None, color="black", linestyle="--")
    ax.set_ylabel("Slow units on\n(MW)")
    ax.yaxis.set_major_formatter(style.plain_numbers())


def _units(ax: Axes, day: ScheduleDay, one: Scheduled, shown: Ints, colour: str) -> None:
    edges = np.arange(len(shown) + 1) - 0.5
    colours = ListedColormap(["#f4f4f4", colour])
    ax.pcolormesh(HOURS, edges, one.on[:, shown].T, cmap=colours, vmin=0, vmax=1)
    ax.hlines(edges, 0, 24, color="white", linewidth=2)
    names = [name if len(name) <= 20 else f"{name[:19]}…" for name in day.unit_names[shown]]
    ax.set_yticks(range(len(shown)), names, fontsize=8)
    ax.set_ylim(edges[-1], edges[0])
