"""Whether each error model's probabilities came true."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.figure import Figure

from scenario_dispatch.figures import looks, style

TICKS = (0.002, 0.01, 0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975, 0.998)
SHOWN_LEVELS = (0.1, 0.25, 0.5, 0.75, 0.9, 0.95)  # besides those of `calibration.csv`


def pit(histogram: pd.DataFrame, error_models: Sequence[str]) -> Figure:
    """Each model's histogram of the probability integral transform. `histogram` is `pit.csv`."""
    models = histogram.model.unique()
    model_looks = looks.of_forecasts(error_models, models)
    figure, axes = style.panel_for_each(models, most_columns=3, row_inches=1.8, sharey=True)
    for ax, model in zip(axes, models, strict=True):
        bins = histogram[histogram.model == model]
        width = bins.high - bins.low
        colour = model_looks[model]["color"]
        ax.bar(bins.low, bins.share / width, width, align="edge", color=colour, edgecolor="white")
        ax.axhline(1, color=style.INK, linewidth=1)
        ax.set_xlim(0, 1)
        ax.set_xticks([0, 0.5, 1], ["0", "0.5", "1"])
    figure.supxlabel("Probability integral transform (PIT)", fontsize=10)
    figure.supylabel("Density (1 if calibrated)", fontsize=10)
    return figure


def coverage(scores: pd.DataFrame, histogram: pd.DataFrame, error_models: Sequence[str]) -> Figure:
    """The share of errors below each quantile. `scores` is `calibration.csv`.

    The axes are in log odds, which shows the low tail, where the dispatch is decided.
    """
    models = scores.model.unique()
    model_looks = looks.of_forecasts(error_models, models)
    figure, ax = style.one_panel(4.4 + 0.07 * len(models))
    ends = TICKS[0], TICKS[-1]
    ax.plot(ends, ends, color=style.INK, linewidth=0.8, label="Calibrated")
    for model in models:
        own, bins = scores[scores.model == model], histogram[histogram.model == model]
        levels = [*own.level, *SHOWN_LEVELS]
        shares = [*own.coverage, *np.interp(SHOWN_LEVELS, bins.high, bins.share.cumsum())]
        ax.plot(levels, np.clip(shares, *ends), linewidth=1, clip_on=False, **model_looks[model])
    ax.set(xscale="logit", yscale="logit", xlim=(0.007, 0.965), ylim=ends)
    ax.set(xlabel="Quantile of the forecast", ylabel="Share of errors below it")
    labels = [f"{100 * tick:g}%" for tick in TICKS]
    ax.set_xticks(TICKS[1:-2], labels[1:-2])
    ax.set_yticks(TICKS, [f"≤ {labels[0]}", *labels[1:-1], f"≥ {labels[-1]}"])
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_minor_locator(ticker.NullLocator())
    style.legend_below(figure, [ax], columns=4)
    return figure
