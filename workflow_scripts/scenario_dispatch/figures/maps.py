"""Maps: which sites make each wind plant, and where the network binds."""

import numpy as np
import pandas as pd
from matplotlib import colormaps, ticker
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.system import Branches, System
from scenario_dispatch.figures import style

NAMED_LINES = 6
NAMED_PLANTS = 12
_RED = "#D55E00"


def sites(table: pd.DataFrame) -> Figure:
    figure, ((ax,),) = style.panels(1, 1, 5.2)
    plants = table.groupby("plant", sort=False)
    for i, (name, rows) in enumerate(plants):
        colour = colormaps["viridis"](0.85 * i / max(len(plants) - 1, 1))
        bus = rows[["plant_longitude", "plant_latitude"]].to_numpy()[0]
        spokes = [[bus, site] for site in rows[["longitude", "latitude"]].to_numpy()]
        ax.add_collection(LineCollection(spokes, colors=colour, linewidths=0.4, alpha=0.5))
        label = f"{name}: {len(rows)} sites, within {rows.distance_km.max():,.0f} km"
        ax.plot(rows.longitude, rows.latitude, "o", color=colour, ms=4)
        ax.plot(*bus, "*", color=colour, mec="white", ms=15, label=f" {label}", zorder=3)
    _geographic(ax, table.latitude.to_numpy())
    ax.set_title("Wind plants' buses (stars) and their sites (dots)")
    if len(plants) <= NAMED_PLANTS:
        style.legend_below(figure, [ax], 2)
    return figure


def network(system: System, buses: pd.DataFrame, lines: pd.DataFrame, title: str) -> Figure:
    """The tables hold one cell's rows, in the system's order."""
    figure, ((ax,),) = style.panels(1, 1, 6.4)
    place = np.column_stack([system.buses.longitude, system.buses.latitude])
    if np.isnan(place).any():
        angle = 2 * np.pi * np.arange(len(place)) / len(place)
        place = np.column_stack([np.sin(angle), np.cos(angle)])
        ax.set(aspect=1, xticks=[], yticks=[], xlabel="Buses on a ring: some have no coordinates")
    else:
        _geographic(ax, place[:, 1])

    def ends(branches: Branches) -> Floats:
        return np.stack([place[branches.from_bus], place[branches.to_bus]], axis=1)

    hours, segments = lines.congested_hours.to_numpy(float), ends(system.lines)
    ax.add_collection(
        LineCollection(list(segments), colors="#bbbbbb", linewidths=0.8, label="Line")
    )
    if len(system.links.name):
        links = list(ends(system.links))
        ax.add_collection(LineCollection(links, colors=style.INK, ls=":", lw=1, label="HVDC link"))
    for rank, i in enumerate(np.argsort(-hours, kind="stable")[: np.count_nonzero(hours)]):
        label = f" {system.lines.name[i]}: {hours[i]:,.3g} h at its limit"
        named = rank < NAMED_LINES
        width = 1.5 + 4 * hours[i] / hours.max()
        ax.plot(*segments[i].T, color=_RED, lw=width, label=label if named else None, zorder=2)
        if named:
            box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1}
            look = {"textcoords": "offset points", "fontsize": 8, "color": _RED, "bbox": box}
            shift = (10, 4) if rank % 2 else (-28, -12)
            ax.annotate(system.lines.name[i], segments[i].mean(axis=0), shift, zorder=5, **look)

    dots = ax.scatter(*place.T, c=buses.mean_price_per_mwh, s=26, cmap="viridis", zorder=3)
    figure.colorbar(dots, label="Mean price ($/MWh)", shrink=0.7)
    if (most_mwh := buses.unserved_mwh.max()) > 0:
        label = f"Unserved energy, to {most_mwh:,.3g} MWh"
        area = 500 * buses.unserved_mwh / most_mwh
        ax.scatter(*place.T, s=area, facecolors="none", edgecolors=style.INK, linewidths=0.5)
        ax.plot([], [], "o", mfc="none", color=style.INK, mew=0.5, ms=10, label=label)
    windy = place[system.plants.bus]
    ax.plot(*windy.T, "2", color=style.INK, ms=17, mew=1.2, label="Wind plant", zorder=4)
    ax.set_title(title)
    style.legend_below(figure, [ax], 2)
    return figure


def _geographic(ax: Axes, latitude: Floats) -> None:
    ax.set(xlabel="Longitude (°)", ylabel="Latitude (°)")
    ax.set_aspect(1 / np.cos(np.radians(np.mean(latitude))), adjustable="datalim")
    ax.xaxis.set_major_locator(ticker.MaxNLocator(5))
    ax.margins(0.08)
