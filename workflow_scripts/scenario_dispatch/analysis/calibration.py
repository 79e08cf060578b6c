"""Whether the total error falls below a model's quantiles as often as it should."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import scoringrules
from scipy import special

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.error_models.model import ErrorModel

LEVELS = np.array([0.01, 0.025, 0.05])
PIT_BINS = 20
FIXED_ON_HISTORY = "fixed on history"  # the fixed t, fitted on the conditional model's days
TIE_MW = 1e-6

Rows = list[dict[str, Any]]


def with_errors(
    observed: Profiles, models: Mapping[str, ErrorModel], days: int
) -> list[tuple[ErrorModel, Floats]]:
    """Pair the model of each window, given by its first day, with the window's total errors."""
    windows = []
    for first_day, model in models.items():
        rows = observed.output.rows(first_day, days)
        is_night = observed.is_night[rows]
        errors_mw = observed.errors_mw(rows).sum(axis=1)
        if observed.quantities == ["solar"]:  # at night it has nothing to forecast
            errors_mw = np.where(is_night, np.nan, errors_mw)
        windows.append((model.for_window(is_night), errors_mw))
    return windows


def calibrate(name: str, windows: Sequence[tuple[ErrorModel, Floats]]) -> tuple[Rows, Rows]:
    """Return the rows of coverage and pinball loss, and of the PIT histogram.

    Each window is its model and its total errors, NaN where they do not count.
    """
    transforms, misses = [], []
    for model, errors_mw in windows:
        known = np.isfinite(errors_mw)
        compare = _with_table if model.total.log_odds.size else _with_student
        transform, miss_mw = compare(model, errors_mw)
        transforms.append(transform[known])
        misses.append(miss_mw[known])
    miss_mw = np.concatenate(misses)
    pinball_mw = scoringrules.quantile_score(miss_mw, 0.0, LEVELS, backend="numpy").mean(axis=0)
    counts, edges = np.histogram(np.concatenate(transforms), PIT_BINS, (0, 1))
    scores = [
        {
            "model": name,
            "level": level,
            "coverage": coverage,
            "pinball_loss_mw": loss_mw,
            "intervals": len(miss_mw),
        }
        for level, coverage, loss_mw in zip(
            LEVELS, (miss_mw < 0).mean(axis=0), pinball_mw, strict=True
        )
    ]
    histogram = [
        {"model": name, "low": low, "high": high, "share": count / len(miss_mw)}
        for low, high, count in zip(edges[:-1], edges[1:], counts, strict=True)
    ]
    return scores, histogram


def _with_student(model: ErrorModel, errors_mw: Floats) -> tuple[Floats, Floats]:
    """The probability below each error, and how far the error is above each of the `LEVELS`."""
    centred_mw = errors_mw - model.total_location_mw
    scale_mw = model.total_scale_mw
    quantiles_mw = scale_mw[:, None] * special.stdtrit(model.df, LEVELS)
    return special.stdtr(model.df, centred_mw / scale_mw), centred_mw[:, None] - quantiles_mw


def _with_table(model: ErrorModel, errors_mw: Floats) -> tuple[Floats, Floats]:
    """Likewise. An error that equals several quantiles, as at zero output, gets their middle."""
    around_mw = np.nan_to_num(errors_mw)[:, None] + [-TIE_MW, TIE_MW]
    transform = np.array(
        [model.at(t).total_probability(mw).mean() for t, mw in enumerate(around_mw)]
    )
    quantiles_mw = np.column_stack([model.total.quantile(level) for level in LEVELS])
    miss_mw = errors_mw[:, None] - quantiles_mw
    return transform, np.where(np.abs(miss_mw) < TIE_MW, 0.0, miss_mw)
