"""How a figure tells error models apart, alone and together with strategies."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from scenario_dispatch.figures import style
from scenario_dispatch.strategies.cells import Cell

Look = dict[str, Any]  # keyword arguments for Matplotlib's `plot`

# Paul Tol's muted palette, which suits colour-blind readers, and a dark grey. The counts of colours
# and markers have no common factor, so no pair comes twice among 130 forecasts.
COLOURS = (
    "#332288",
    "#CC6677",
    "#117733",
    "#88CCEE",
    "#DDCC77",
    "#882255",
    "#44AA99",
    "#AA4499",
    "#999933",
    "#555555",
)
MARKERS = "osD^vPX*<>phd"
TWO_MODELS = (
    {"fillstyle": "full", "linestyle": "-"},
    {"fillstyle": "none", "linestyle": "--"},
)


def of_forecasts(names: Iterable[str], others: Iterable[str] = ()) -> dict[str, Look]:
    """A colour and a marker for each error model, the same in all figures of a study.

    `names` are the study's own, and `others` are any that only this figure has.
    """
    in_order = dict.fromkeys([*sorted(set(names)), *sorted(set(others))])
    return {
        name: {
            "color": COLOURS[i % len(COLOURS)],
            "marker": MARKERS[i % len(MARKERS)],
            "label": style.legend_label(name),
        }
        for i, name in enumerate(in_order)
    }


def of_cells(cells: Sequence[Cell]) -> dict[str | None, Look]:
    """What each error model changes in the look of a strategy.

    Of two models, the second has hollow markers and a dashed line. More models get their own
    markers, and their own colours too if there is only one strategy.
    """
    models = list(dict.fromkeys(cell.error_model for cell in cells if cell.error_model))
    if len(models) <= len(TWO_MODELS):
        return {model: dict(look) for model, look in zip(models, TWO_MODELS, strict=False)}
    has_one_strategy = len({cell.strategy for cell in cells if cell.error_model}) == 1
    kept = ("marker", "color") if has_one_strategy else ("marker",)
    return {
        model: {key: look[key] for key in kept} | {"label": None}
        for model, look in of_forecasts(models).items()
    }


def of_models(table: pd.DataFrame) -> dict[str | None, Look]:
    """`of_cells` for the cells of a table."""
    pairs = table[["error_model", "strategy"]].dropna().drop_duplicates()
    return of_cells([Cell(model, strategy, None) for model, strategy in pairs.to_numpy()])


def legend(
    figure: Figure,
    axes: Sequence[Axes],
    cells: Iterable[Cell],
    model_looks: dict[str | None, Look],
    columns: int,
) -> None:
    """The strategies of those cells, and then the error models if there are several."""
    ax = axes[-1]
    if any("marker" in look and "color" not in look for look in model_looks.values()):
        for entry in dict.fromkeys(cell.entry for cell in cells if cell.entry.uses_model):
            ax.plot([], [], color=entry.colour, linewidth=5, label=entry.label)
    if len(model_looks) > 1:
        for model, look in model_looks.items():
            plain: Look = {"color": style.INK, "marker": "o", "linewidth": 1}
            shown: Look = plain | look | {"label": f"{model} model"}
            ax.plot([], [], **shown)
    style.legend_below(figure, axes, columns)
