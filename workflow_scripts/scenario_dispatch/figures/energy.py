"""Which fuels a better forecast displaces."""

import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from scenario_dispatch.dispatch.energy import BATTERIES, EXCESS, OTHER, SOLAR, UNSERVED, WIND
from scenario_dispatch.figures import style
from scenario_dispatch.strategies.cells import PERFECT, Cell, needs_model_in_label

OWN_COLOURS = {
    WIND: style.WIND_COLOUR,
    SOLAR: "#FFD21F",
    BATTERIES: "#882255",
    UNSERVED: style.INK,
    EXCESS: "#332288",
    OTHER: "#666666",
}
OTHER_FUELS = "other fuels"
LEAST_SHARE = 0.002  # of the largest change; a smaller one could not be seen


def displaced(energy: pd.DataFrame, cells: Sequence[Cell]) -> Figure:
    """Each cell's energy by fuel, less that of the last of `cells`. `energy` is `energy.csv`."""
    *better, dearest = cells
    above_mwh = energy.pivot(index="cell", columns="fuel", values="above_perfect_mwh")
    above_mwh = above_mwh[energy.fuel.unique()]
    above_mwh.loc[PERFECT.name] = 0.0
    shown = [*reversed(better), PERFECT]
    change_mwh = above_mwh.loc[[cell.name for cell in shown]] - above_mwh.loc[dearest.name]
    change_mwh, colours = _with_colours(change_mwh)

    figure, ax = style.one_panel(1.9 + 0.32 * len(shown))
    gains_mwh, falls_mwh = np.zeros((2, len(shown)))
    least_mwh = max(LEAST_SHARE * change_mwh.abs().max(axis=None), 1e-3)
    for fuel, column in change_mwh.items():
        mwh = column.to_numpy()
        if np.abs(mwh).max() > least_mwh:
            left_mwh = np.where(mwh > 0, gains_mwh, falls_mwh)
            label = style.legend_label(fuel)
            ax.barh(range(len(shown)), mwh, 0.7, left_mwh, color=colours[fuel], label=label)
            gains_mwh, falls_mwh = gains_mwh + mwh.clip(min=0), falls_mwh + mwh.clip(max=0)
    reach_mwh = 1.05 * max(gains_mwh.max(), -falls_mwh.min(), 1.0)
    labels = _labels([*shown, dearest])
    ax.axvline(0, color=style.INK, linewidth=0.8)
    ax.set_yticks(range(len(shown)), [textwrap.fill(label, 28) for label in labels[:-1]])
    ax.set(xlim=(-reach_mwh, reach_mwh), ylim=(len(shown) - 0.5, -0.5))
    ax.set_xlabel(textwrap.fill(f"Energy less or more than with {labels[-1]} (MWh)", 56))
    ax.xaxis.set_major_formatter(style.plain_numbers())
    ax.locator_params(axis="x", nbins=6)
    ax.grid(axis="y", visible=False)
    style.legend_below(figure, [ax], columns=6)
    return figure


def _with_colours(change_mwh: pd.DataFrame) -> tuple[pd.DataFrame, dict[str, str]]:
    """If the fuels outnumber the colours, those that change least are joined."""
    fuels = [fuel for fuel in change_mwh if fuel not in OWN_COLOURS]
    if len(fuels) > len(style.FUEL_COLOURS):
        kept = change_mwh[fuels].abs().max().nlargest(len(style.FUEL_COLOURS) - 1).index
        joined = [fuel for fuel in fuels if fuel not in kept]
        joined_mwh = change_mwh[joined].sum(axis=1)
        change_mwh = change_mwh.drop(columns=joined).assign(**{OTHER_FUELS: joined_mwh})
        fuels = [fuel for fuel in change_mwh if fuel not in OWN_COLOURS]
    return change_mwh, dict(zip(fuels, style.FUEL_COLOURS, strict=False)) | OWN_COLOURS


def _labels(cells: Sequence[Cell]) -> list[str]:
    """Forecasts that share a strategy are known by their names."""
    if len({cell.error_model for cell in cells if cell.error_model}) > 1:
        return [cell.error_model or cell.label() for cell in cells]
    return [cell.label(needs_model_in_label(cells)) for cell in cells]
