"""The day-ahead schedule's generation by fuel."""

import numpy as np
from matplotlib.figure import Figure

from scenario_dispatch.commitment.schedule import Schedule
from scenario_dispatch.figures import style

# From Paul Tol's light palette, so that no fuel looks like a strategy.
COLOURS = ("#AAAA00", "#77AADD", "#BBBBBB", "#EE8866", "#EEDD88", "#FFAABB", "#BBCC33", "#44BB99")
WIND = "#99DDFF"


def generation(schedule: Schedule, with_solar: bool = False) -> Figure:
    figure, axes = style.panels(2, 1, 4.8, sharex=True, height_ratios=[3, 1])
    fleet, (stack_ax, count_ax) = schedule.fleet, axes[:, 0]
    by_fuel = {
        str(f): schedule.output_mw[:, fleet.fuel == f].sum(axis=1) for f in np.unique(fleet.fuel)
    }
    used = [fuel for fuel, mw in by_fuel.items() if mw.max() > 1e-3]
    fuels = sorted(
        used, key=lambda fuel: by_fuel[fuel].std() / by_fuel[fuel].mean()
    )  # steady first
    time = schedule.first_day + np.arange(len(schedule.load_mw)).astype("timedelta64[h]")
    colours = [*(COLOURS[list(by_fuel).index(fuel) % len(COLOURS)] for fuel in fuels), WIND]
    layers, labels = (
        [*map(by_fuel.get, fuels), schedule.wind_mw],
        [f" {f}" for f in (*fuels, "Wind and solar" if with_solar else "Wind")],
    )
    stack_ax.stackplot(time, layers, labels=labels, colors=colours, step="post", linewidth=0)
    stack_ax.step(time, schedule.load_mw, where="post", color=style.INK, lw=0.8, label="Load")
    stack_ax.set(ylabel="Scheduled output (MW)")
    stack_ax.yaxis.set_major_formatter(style.plain_numbers())
    count_ax.step(time, schedule.on[:, fleet.is_slow].sum(axis=1), where="post", color=style.INK)
    count_ax.set(ylabel="Slow units on", xlabel=f"Standard time, from {schedule.first_day}")
    count_ax.yaxis.get_major_locator().set_params(integer=True, nbins=4)
    style.time_axis(count_ax)
    style.legend_below(figure, [stack_ax], 7)
    figure.align_ylabels()
    return figure
