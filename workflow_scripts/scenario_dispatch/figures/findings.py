"""The comparison of strategies: regret, reliability, estimation error and sweeps."""

import math
import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenario_dispatch.analysis.frames import cells_of
from scenario_dispatch.error_models.names import ERROR_MODELS
from scenario_dispatch.figures import looks, style
from scenario_dispatch.figures.looks import Look
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.strategies.registry import ENTRIES

BASELINE_LINES = {"dense": "--", "deterministic": ":", "reserve": "-.", "margin": (0, (6, 1))}
REGRET_LABEL = "Regret ($1,000)"


def regret(summary: pd.DataFrame) -> Figure:
    """Regret against N, in a panel for each error model. Bars are the 95% intervals over seeds."""
    strategies = summary[summary.scenarios.notna()]
    baselines = summary[summary.scenarios.isna() & (summary.strategy != "perfect")]
    models = strategies.error_model.unique()
    columns = 2 if len(models) == 4 else min(len(models), 3)
    rows = math.ceil(len(models) / columns)
    height = _height_inches(3.9, strategies) + 2.4 * (rows - 1)
    figure, grid = style.panels(rows, columns, height, sharey=True)
    axes = grid.ravel()
    for ax in axes[len(models) :]:
        ax.set_visible(False)

    for ax, model in zip(axes, models, strict=False):
        of_model = strategies[strategies.error_model == model]
        for strategy, table in of_model.groupby("strategy", sort=False):
            _plot_regret(ax, table, _strategy_look(strategy))
        # A baseline without an error model appears in every panel.
        is_shown = baselines.error_model.isna() | (baselines.error_model == model)
        for row in baselines[is_shown].itertuples():
            _plot_baseline(ax, row.strategy, row.regret, linewidth=1.2)
        style.scenario_axis(ax, strategies.scenarios)
        has_long_title = columns < 3 and model in ERROR_MODELS
        ax.set_title(f"{model.capitalize()} error model" if has_long_title else model)

    style.log_axis(axes[0], "y", list(pd.concat([strategies, baselines]).regret / 1e3))
    for ax in grid[:, 0]:
        ax.set_ylabel(REGRET_LABEL)
    style.legend_below(figure, axes)
    return figure


def reliability(summary: pd.DataFrame) -> Figure:
    """Each cell's regret against its unserved energy."""
    figure, ax = style.one_panel(_height_inches(4.4, summary[summary.scenarios.notna()]))
    table = summary[summary.strategy != "perfect"]
    sizes = sorted(table.scenarios.dropna().unique())
    marker_sizes = {}
    if len(sizes) > 1:
        marker_sizes = dict(zip(sizes, np.linspace(4, 10, len(sizes)), strict=True))
        ax.set_title(f"Marks grow with N, from {sizes[0]} to {sizes[-1]}")

    model_looks = looks.of_models(table)
    for cell, row in zip(cells_of(table), table.itertuples(), strict=True):
        look = _cell_look(cell) | model_looks.get(cell.error_model, {})
        look.update(linestyle="", markersize=marker_sizes.get(cell.scenarios, 7))
        ax.plot(row.unserved_mwh, row.regret / 1e3, alpha=0.85, **look)
    style.log_axis(ax, "x", list(table.unserved_mwh))
    style.log_axis(ax, "y", list(table.regret / 1e3))
    ax.set(xlabel="Unserved energy (MWh)", ylabel=REGRET_LABEL)
    looks.legend(
        figure, [ax], cells_of(table), model_looks, columns=4 if table.strategy.nunique() > 5 else 5
    )
    return figure


def estimators(table: pd.DataFrame) -> Figure:
    """RMS error and bias against N, as percentages of the true expected recourse cost."""
    figure, axes = style.panels(2, 2, _height_inches(5.2, table), sharex=True, sharey="row")
    true_cost = table.true_cost_per_hour.where(table.true_cost_per_hour > 0)
    table = table.assign(
        rms_percent=100 * table.rms_error_per_hour / true_cost,
        bias_percent=100 * table.bias_per_hour / true_cost,
    )
    model_looks = looks.of_models(table)
    for column, (dispatch, of_dispatch) in enumerate(table.groupby("dispatch")):
        rms_ax, bias_ax = axes[:, column]
        for (model, strategy), rows in of_dispatch.groupby(["error_model", "strategy"], sort=False):
            look = _strategy_look(strategy) | model_looks[model]
            sizes = rows.scenarios.to_numpy(float)
            rms_ax.plot(sizes, rows.rms_percent, **look)
            bias_ax.plot(sizes, rows.bias_percent, **look)
        rms_ax.set_title(f"At the {dispatch} dispatch")
        style.scenario_axis(bias_ax, table.scenarios)
    style.log_axis(axes[0, 0], "y", list(table.rms_percent.dropna()))
    axes[0, 0].set_ylabel("RMS error (% of truth)")
    axes[1, 0].set_ylabel("Bias (% of truth)")
    looks.legend(figure, axes.ravel(), _strategy_cells(table), model_looks, columns=4)
    figure.align_ylabels()
    return figure


def sweep(table: pd.DataFrame) -> Figure:
    """Regret against N, in a panel for each variant."""
    if table.scenarios.nunique() == 1:
        return _sweep_of_one_size(table)
    variants = table.variant.unique()
    rows = math.ceil(len(variants) / 2)
    row_height = _height_inches(2.1, table[table.scenarios.notna()])
    figure, grid = style.panels(rows, 2, 0.8 + row_height * rows)
    axes = grid.ravel()
    for ax in axes[len(variants) :]:
        ax.set_visible(False)

    model_looks = looks.of_models(table)
    for ax, variant in zip(axes, variants, strict=False):
        summary = table[table.variant == variant]
        strategies = summary[summary.scenarios.notna()]
        for (model, strategy), part in strategies.groupby(["error_model", "strategy"], sort=False):
            _plot_regret(ax, part, _strategy_look(strategy) | model_looks[model])
        for dense_regret in summary[summary.strategy == "dense"].regret:
            _plot_baseline(ax, "dense", dense_regret, linewidth=1)
        style.scenario_axis(ax, strategies.scenarios)
        ax.yaxis.set_major_formatter(style.plain_numbers())
        ax.set_title(textwrap.fill(variant, 28))
    figure.supylabel(REGRET_LABEL, fontsize=10)
    looks.legend(figure, axes, _strategy_cells(table), model_looks, columns=4)
    return figure


def _sweep_of_one_size(table: pd.DataFrame) -> Figure:
    """A row for each variant, with a mark for each cell."""
    table = table[table.scenarios.notna() | (table.strategy == "dense")]
    variants = list(table.variant.unique())
    model_looks = looks.of_models(table)
    figure, ax = style.one_panel(2.0 + 0.4 * len(variants) + 0.07 * len(model_looks))
    for cell, row in zip(map(Cell.named, table.cell), table.itertuples(), strict=True):
        look = _cell_look(cell) | model_looks[cell.error_model] | {"linestyle": "", "markersize": 7}
        ax.plot(row.regret / 1e3, variants.index(row.variant), alpha=0.85, **look)
    style.log_axis(ax, "x", list(table.regret / 1e3))
    ax.set_yticks(range(len(variants)), [textwrap.fill(name, 24) for name in variants])
    ax.set(xlabel=REGRET_LABEL, ylim=(len(variants) - 0.5, -0.5))
    looks.legend(figure, [ax], cells_of(table), model_looks, columns=4)
    return figure


def _height_inches(least: float, table: pd.DataFrame) -> float:
    """More than four strategies need more room, for their lines and for the legend."""
    return least + 0.3 * max(int(table.strategy.nunique()) - 4, 0)


def _cell_look(cell: Cell) -> Look:
    """The colour and the marker show the strategy or the baseline."""
    entry = cell.entry
    return {"color": entry.colour, "marker": entry.marker, "markersize": 5, "label": entry.label}


def _strategy_cells(table: pd.DataFrame) -> list[Cell]:
    return [Cell(None, name, 1) for name in table.strategy[table.scenarios.notna()].unique()]


def _strategy_look(strategy: str) -> Look:
    # With an N, a user's strategy is not mistaken for a baseline of the same name.
    return _cell_look(Cell(None, strategy, 1))


def _plot_regret(ax: Axes, rows: pd.DataFrame, look: Look) -> None:
    """One strategy's regret against N, with a bar where it has a confidence interval."""
    ax.plot(rows.scenarios.to_numpy(float), rows.regret / 1e3, **look)
    with_bar = rows[rows.regret_low.notna()]
    if len(with_bar):
        ax.errorbar(
            with_bar.scenarios.to_numpy(float),
            with_bar.regret / 1e3,
            yerr=(with_bar.regret_high - with_bar.regret) / 1e3,
            linestyle="",
            color=look["color"],
            capsize=3,
        )


def _plot_baseline(ax: Axes, baseline: str, regret: float, linewidth: float) -> None:
    entry = ENTRIES[baseline]
    ax.axhline(
        regret / 1e3,
        color=entry.colour,
        linestyle=BASELINE_LINES.get(baseline, "--"),
        linewidth=linewidth,
        label=entry.label,
    )
