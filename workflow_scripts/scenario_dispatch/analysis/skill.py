"""The statistical scores of an error model's forecasts of the total."""

from typing import Any

import numpy as np
import scoringrules

from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.base import Setup
from scenario_dispatch.strategies.deciding.in_interval import deciding_at
from scenario_dispatch.strategies.deciding.in_window import deciding_probabilities
from scenario_dispatch.strategies.interval import interval_at

# The CRPS is twice the pinball loss, averaged over all probabilities.
LEVELS = (np.arange(200) + 0.5) / 200
BAND = (0.1, 0.9)


def daily_scores(setup: Setup, model: ErrorModel) -> list[dict[str, Any]]:
    """Sum each score over each day. Quantiles are clipped to what can happen, as scenarios are."""
    window = setup.window
    is_a_day_ahead = window.observed.decides_daily  # no one quantile decides a commitment
    level = 0.5 if is_a_day_ahead else deciding_probabilities(setup)[1]
    level = min(max(level, 1e-6), 1 - 1e-6)
    levels = np.array([level, *BAND, *LEVELS])
    count = len(window.time)
    quantiles_mw = np.empty((count, len(levels)))
    decided_at = np.empty(count)
    for t in range(count):
        interval = interval_at(window, t, model.at(t), setup.costs)
        total_mw = interval.errors.total_quantile(levels, many=True)
        quantiles_mw[t] = np.clip(total_mw, *interval.total_range_mw)
        decided_at[t] = level if is_a_day_ahead else deciding_at(interval).lowest
    error_mw = window.observed.errors_mw(window.rows).sum(axis=1)
    is_scored = np.isfinite(error_mw)
    error_mw = np.nan_to_num(error_mw)
    deciding_mw, low_mw, high_mw = quantiles_mw[:, :3].T
    lowest, highest = model.total.given.T if model.total.given.size else (0.0, 1.0)
    scores = {
        "intervals": np.ones(count),
        "crps_mw": scoringrules.crps_quantile(
            error_mw, quantiles_mw[:, 3:], LEVELS, backend="numpy"
        ),
        "pinball_loss_mw": scoringrules.quantile_score(
            error_mw, deciding_mw, level, backend="numpy"
        ),
        "deciding_probability": np.full(count, level),
        "share_below": error_mw < deciding_mw - 1e-6,
        "share_within_80": (low_mw - 1e-6 <= error_mw) & (error_mw <= high_mw + 1e-6),
        "share_extrapolated": (decided_at < lowest) | (decided_at > highest),
    }
    sums = {
        name: (v * is_scored).reshape(window.days, -1).sum(axis=1) for name, v in scores.items()
    }
    return [
        {"day": str(window.first_day + day)} | {name: float(v[day]) for name, v in sums.items()}
        for day in range(window.days)
    ]
