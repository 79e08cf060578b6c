"""The day-ahead schedule's generation by fuel."""

import numpy as np
from matplotlib.figure import Figure

from scenario_dispatch.commitment.schedule import MEDIAN, Schedule
from scenario_dispatch.figures import style


def generation(schedule: Schedule, with_solar: bool = False) -> Figure:
    """The scheduled output stacked by fuel, and below it the number of slow units that are on."""
    fleet = schedule.fleet
    all_fuels = np.unique(fleet.fuel).tolist()
    output_mw = {fuel: schedule.output_mw[:, fleet.fuel == fuel].sum(axis=1) for fuel in all_fuels}
    fuels = [fuel for fuel in all_fuels if output_mw[fuel].max() > 1e-3]
    # The steadiest fuel goes at the bottom of the stack.
    fuels.sort(key=lambda fuel: output_mw[fuel].std() / output_mw[fuel].mean())
    fuel_colours = [
        style.FUEL_COLOURS[all_fuels.index(fuel) % len(style.FUEL_COLOURS)] for fuel in fuels
    ]
    wind_name = "Wind and solar" if with_solar else "Wind"

    figure, axes = style.panels(2, 1, 4.8, sharex=True, height_ratios=[3, 1])
    stack_ax, count_ax = axes[:, 0]
    time = schedule.first_day + np.arange(len(schedule.load_mw)).astype("timedelta64[h]")
    stack_ax.stackplot(
        time,
        [output_mw[fuel] for fuel in fuels] + [schedule.wind_mw],
        labels=[style.legend_label(name) for name in [*fuels, wind_name]],
        colors=[*fuel_colours, style.WIND_COLOUR],
        step="post",
        linewidth=0,
    )
    load_mw = schedule.load_mw[:, MEDIAN]
    stack_ax.step(time, load_mw, where="post", color=style.INK, lw=0.8, label="Load")
    if schedule.charge_mwh.size:
        label = "Load, less the batteries' output"
        stack_ax.step(
            time,
            load_mw - schedule.battery_mw,
            ":",
            where="post",
            color=style.INK,
            lw=0.8,
            label=label,
        )
    stack_ax.set_ylabel("Scheduled output (MW)")
    stack_ax.yaxis.set_major_formatter(style.plain_numbers())
    count_ax.step(time, schedule.on[:, fleet.is_slow].sum(axis=1), where="post", color=style.INK)
    count_ax.set(ylabel="Slow units on", xlabel=f"Standard time, from {schedule.first_day}")
    count_ax.yaxis.get_major_locator().set_params(integer=True, nbins=4)
    style.time_axis(count_ax)
    style.legend_below(figure, [stack_ax], columns=7)
    figure.align_ylabels()
    return figure
