"""Maps: the sites that make up each wind plant, and the congested lines of the network."""

import numpy as np
import pandas as pd
from matplotlib import colormaps, ticker
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.system import Branches, System
from scenario_dispatch.figures import style

MAX_NAMED_LINES = 6
MAX_NAMED_PLANTS = 12


def sites(table: pd.DataFrame) -> Figure:
    """Each wind plant's bus, joined to its sites. `table` is `sites.csv`."""
    figure, ax = style.one_panel(5.2)
    plants = table.groupby("plant", sort=False)
    for i, (name, rows) in enumerate(plants):
        colour = colormaps["viridis"](0.85 * i / max(len(plants) - 1, 1))
        bus = rows[["plant_longitude", "plant_latitude"]].to_numpy()[0]
        spokes = [[bus, site] for site in rows[["longitude", "latitude"]].to_numpy()]
        ax.add_collection(LineCollection(spokes, colors=colour, linewidths=0.4, alpha=0.5))
        ax.plot(rows.longitude, rows.latitude, "o", color=colour, markersize=4)
        label = f"{name}: {len(rows)} sites, within {rows.distance_km.max():,.0f} km"
        ax.plot(
            *bus,
            "*",
            color=colour,
            markeredgecolor="white",
            markersize=15,
            label=style.legend_label(label),
            zorder=3,
        )
    _geographic_axes(ax, table.latitude.to_numpy())
    ax.set_title("Wind plants' buses (stars) and their sites (dots)")
    if len(plants) <= MAX_NAMED_PLANTS:
        style.legend_below(figure, [ax], columns=2)
    return figure


def network(system: System, buses: pd.DataFrame, lines: pd.DataFrame, title: str) -> Figure:
    """Congestion, prices and unserved energy. The tables hold one cell, in the system's order."""
    figure, ax = style.one_panel(6.4)
    position = np.column_stack([system.buses.longitude, system.buses.latitude])
    if np.isnan(position).any():
        angle = 2 * np.pi * np.arange(len(position)) / len(position)
        position = np.column_stack([np.sin(angle), np.cos(angle)])
        ax.set(aspect=1, xticks=[], yticks=[], xlabel="Buses on a ring: some have no coordinates")
    else:
        _geographic_axes(ax, position[:, 1])

    line_ends = _ends(system.lines, position)
    ax.add_collection(LineCollection(line_ends, colors="#bbbbbb", linewidths=0.8, label="Line"))
    if len(system.links.name):
        link_ends = _ends(system.links, position)
        ax.add_collection(
            LineCollection(link_ends, colors=style.INK, linestyle=":", lw=1, label="HVDC link")
        )
    _draw_congestion(ax, system.lines, line_ends, lines.congested_hours.to_numpy(float))

    dots = ax.scatter(*position.T, c=buses.mean_price_per_mwh, s=26, cmap="viridis", zorder=3)
    figure.colorbar(dots, label="Mean price ($/MWh)", shrink=0.7)
    if buses.unserved_mwh.max() > 0:
        _draw_unserved(ax, position, buses.unserved_mwh)
    plants = position[system.plants.bus]
    ax.plot(*plants.T, "2", color=style.INK, ms=17, mew=1.2, label="Wind plant", zorder=4)
    ax.set_title(title)
    style.legend_below(figure, [ax], columns=2)
    return figure


def _ends(branches: Branches, position: Floats) -> list[Floats]:
    """For each branch, the positions of its two buses."""
    return list(np.stack([position[branches.from_bus], position[branches.to_bus]], axis=1))


def _draw_congestion(ax: Axes, lines: Branches, ends: list[Floats], hours: Floats) -> None:
    """A line is drawn wider the more `hours` it was at its limit. The worst ones are named."""
    worst_first = np.argsort(-hours, kind="stable")[: np.count_nonzero(hours)]
    for rank, i in enumerate(worst_first):
        width = 1.5 + 4 * hours[i] / hours.max()
        (line,) = ax.plot(*ends[i].T, color=style.RED, linewidth=width, zorder=2)
        if rank >= MAX_NAMED_LINES:
            continue
        line.set_label(style.legend_label(f"{lines.name[i]}: {hours[i]:,.3g} h at its limit"))
        ax.annotate(
            lines.name[i],
            xy=tuple(ends[i].mean(axis=0)),
            xytext=(10, 4) if rank % 2 else (-28, -12),  # alternate, so that fewer names overlap
            textcoords="offset points",
            fontsize=8,
            color=style.RED,
            bbox={"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1},
            zorder=5,
        )


def _draw_unserved(ax: Axes, position: Floats, unserved_mwh: pd.Series) -> None:
    """A circle at each bus, with an area in proportion to its unserved energy."""
    most_mwh = unserved_mwh.max()
    area = 500 * unserved_mwh / most_mwh
    x, y = position.T
    ax.scatter(x, y, s=area, facecolors="none", edgecolors=style.INK, linewidths=0.5)
    label = f"Unserved energy, to {most_mwh:,.3g} MWh"
    ax.plot([], [], "o", mfc="none", color=style.INK, mew=0.5, ms=10, label=label)


def _geographic_axes(ax: Axes, latitude: Floats) -> None:
    """Give a kilometre the same length along both axes."""
    ax.set(xlabel="Longitude (°)", ylabel="Latitude (°)")
    ax.set_aspect(1 / np.cos(np.radians(np.mean(latitude))), adjustable="datalim")
    ax.xaxis.set_major_locator(ticker.MaxNLocator(5))
    ax.margins(0.08)
