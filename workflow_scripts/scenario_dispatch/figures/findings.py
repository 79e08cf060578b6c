"""The comparison of strategies: regret, reliability, estimation error and sweeps."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenario_dispatch.analysis.frames import cells_of
from scenario_dispatch.error_models.names import ERROR_MODELS
from scenario_dispatch.figures import style
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.strategies.registry import ENTRIES

_DASHES = {"dense": "--", "deterministic": ":", "reserve": "-.", "margin": (0, (6, 1))}
_FILLS = ("full", "none", "left", "right", "bottom", "top")
_LINES = ("-", "--", ":", "-.")


def regret(summary: pd.DataFrame) -> Figure:
    """Against N, a panel for each error model. Bars are the 95% intervals over seeds."""
    cells = summary[summary.scenarios.notna()]
    baselines = summary[summary.scenarios.isna() & (summary.strategy != "perfect")]
    models = cells.error_model.unique()
    columns = 2 if len(models) == 4 else min(len(models), 3)
    height = _taller(3.9, cells) + 2.4 * ((len(models) - 1) // columns)
    figure, grid = style.panels(-(-len(models) // columns), columns, height, sharey=True)
    axes = grid.ravel()
    for ax in axes[len(models) :]:
        ax.set_visible(False)
    for ax, model in zip(axes, models, strict=False):
        for strategy, rows in cells[cells.error_model == model].groupby("strategy", sort=False):
            _with_interval(
                ax, rows.scenarios.to_numpy(float), rows, **_look(Cell(None, strategy, 1), cells)
            )
        for row in baselines[baselines.error_model.fillna(model) == model].itertuples():
            entry, dashes = ENTRIES[row.strategy], _DASHES.get(row.strategy, "--")
            ax.axhline(row.regret / 1e3, color=entry.colour, ls=dashes, lw=1.2, label=entry.label)
        style.scenario_axis(ax, cells.scenarios)
        ax.set_title(
            f"{model.capitalize()} error model" if columns < 3 and model in ERROR_MODELS else model
        )
    style.log_axis(axes[0], "y", list(pd.concat([cells, baselines]).regret / 1e3))
    for ax in grid[:, 0]:
        ax.set_ylabel("Regret ($1,000)")
    style.legend_below(figure, axes)
    return figure


def reliability(summary: pd.DataFrame) -> Figure:
    figure, ((ax,),) = style.panels(1, 1, _taller(4.4, summary[summary.scenarios.notna()]))
    rows = summary[summary.strategy != "perfect"]
    sizes = sorted(rows.scenarios.dropna().unique())
    points = dict(zip(sizes, np.linspace(4, 10, len(sizes)) if sizes[1:] else [7], strict=True))
    for cell, row in zip(cells_of(rows), rows.itertuples(), strict=True):
        look = _look(cell, rows) | {"ls": ""} | {"ms": points.get(cell.scenarios, 7)}
        ax.plot(row.unserved_mwh, row.regret / 1e3, alpha=0.85, **look)
    style.log_axis(ax, "x", list(rows.unserved_mwh))
    style.log_axis(ax, "y", list(rows.regret / 1e3))
    notes = [f"Marks grow with N, from {sizes[0]} to {sizes[-1]}"] if sizes[1:] else []
    ax.set(xlabel="Unserved energy (MWh)", ylabel="Regret ($1,000)", title="".join(notes))
    _legend(figure, [ax], rows, 4 if rows.strategy.nunique() > 5 else 5)
    return figure


def estimators(table: pd.DataFrame) -> Figure:
    """RMS error and bias against N, as shares of the true expected recourse cost."""
    figure, axes = style.panels(2, 2, _taller(5.2, table), sharex=True, sharey="row")
    truth = table.true_cost_per_hour.where(table.true_cost_per_hour > 0)
    table = table.assign(
        rms=100 * table.rms_error_per_hour / truth, bias=100 * table.bias_per_hour / truth
    )
    for column, (dispatch, part) in enumerate(table.groupby("dispatch")):
        for (model, strategy), rows in part.groupby(["error_model", "strategy"], sort=False):
            look = _look(Cell(model, strategy, 1), table)
            for ax, name in zip(axes[:, column], ("rms", "bias"), strict=True):
                ax.plot(rows.scenarios.to_numpy(float), rows[name], **look)
        axes[0, column].set_title(f"At the {dispatch} dispatch")
        style.scenario_axis(axes[1, column], table.scenarios)
    style.log_axis(axes[0, 0], "y", list(table.rms.dropna()))
    axes[0, 0].set_ylabel("RMS error (% of truth)")
    axes[1, 0].set_ylabel("Bias (% of truth)")
    _legend(figure, axes.ravel(), table, 4)
    figure.align_ylabels()
    return figure


def sweep(table: pd.DataFrame) -> Figure:
    """Regret against N, a panel for each variant."""
    names = table.variant.unique()
    rows = -(-len(names) // 2)
    figure, axes = style.panels(rows, 2, 0.8 + _taller(2.1, table[table.scenarios.notna()]) * rows)
    for ax, name in zip(axes.ravel(), names, strict=False):
        own = table[table.variant == name]
        cells = own[own.scenarios.notna()]
        for (model, strategy), part in cells.groupby(["error_model", "strategy"], sort=False):
            look = _look(Cell(model, strategy, 1), table)
            _with_interval(ax, part.scenarios.to_numpy(float), part, **look)
        for value in own[own.strategy == "dense"].regret:
            ax.axhline(value / 1e3, color=ENTRIES["dense"].colour, ls="--", lw=1, label="Dense")
        style.scenario_axis(ax, cells.scenarios)
        ax.yaxis.set_major_formatter(style.plain_numbers())
        ax.set_title(textwrap.fill(name, 28))
    for ax in axes.ravel()[len(names) :]:
        ax.set_visible(False)
    figure.supylabel("Regret ($1,000)", fontsize=10)
    _legend(figure, axes.ravel(), table, 4)
    return figure


def calibration(histogram: pd.DataFrame) -> Figure:
    models = histogram.model.unique()
    figure, (axes,) = style.panels(1, len(models), 2.8, sharey=True)
    for ax, model in zip(axes, models, strict=True):
        rows = histogram[histogram.model == model]
        width = rows.high - rows.low
        ax.bar(
            rows.low, rows.share / width, width, align="edge", color="#3B7A9E", edgecolor="white"
        )
        ax.axhline(1, color=style.INK, linewidth=1)
        ax.set(title=model.capitalize(), xlabel="PIT", xlim=(0, 1))
        ax.set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
    axes[0].set_ylabel("Density (1 if calibrated)")
    return figure


def _taller(inches: float, cells: pd.DataFrame) -> float:
    """More strategies need more room, for their lines and for the legend."""
    return inches + 0.3 * max(int(cells.strategy.nunique()) - 4, 0)


def _look(cell: Cell, table: pd.DataFrame) -> dict[str, Any]:
    """The colour and the mark are the strategy's, and the fill and the line the error model's."""
    entry = cell.entry
    look = {"color": entry.colour, "marker": entry.marker, "ms": 5, "label": entry.label}
    return look | _model_looks(table).get(cell.error_model, {})


def _model_looks(table: pd.DataFrame) -> dict[str | None, dict[str, Any]]:
    """Once the fills run out, they come again with a thicker edge."""
    return {
        model: {
            "fillstyle": _FILLS[i % len(_FILLS)],
            "ls": _LINES[i % len(_LINES)],
            "mew": 1 + 3 * (i // len(_FILLS)),
        }
        for i, model in enumerate(table.error_model.dropna().unique())
    }


def _legend(figure: Figure, axes: Any, table: pd.DataFrame, columns: int) -> None:
    if len(looks := _model_looks(table)) > 1:
        for model, look in looks.items():
            axes[-1].plot([], [], color=style.INK, marker="o", lw=1, label=f"{model} model", **look)
    style.legend_below(figure, axes, columns)


def _with_interval(ax: Axes, x: Any, rows: pd.DataFrame, **look: Any) -> None:
    ax.plot(x, rows.regret / 1e3, **look)
    if (known := rows.regret_low.notna().to_numpy()).any():
        half_width = ((rows.regret_high - rows.regret) / 1e3)[known]
        ax.errorbar(
            x[known], rows.regret[known] / 1e3, half_width, ls="", color=look["color"], capsize=3
        )
