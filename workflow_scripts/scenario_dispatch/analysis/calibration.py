"""Whether an error model's quantiles come true as often as they should, on the total error."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scoringrules
from scipy import special

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.error_models.model import ErrorModel

LEVELS = np.array([0.01, 0.025, 0.05])
PIT_BINS = 20

Rows = list[dict[str, Any]]


def calibrate(name: str, windows: Sequence[tuple[ErrorModel, Floats]]) -> tuple[Rows, Rows]:
    """Rows of coverage and pinball loss, and of the PIT histogram.

    Each window is its model and its total errors, NaN where they do not count.
    """
    transforms, misses = [], []
    for model, errors_mw in windows:
        known = np.isfinite(errors_mw)
        centred_mw, scale_mw = errors_mw - model.total_location_mw, model.total_scale_mw
        transforms.append(special.stdtr(model.df, centred_mw / scale_mw)[known])
        quantiles_mw = scale_mw[:, None] * special.stdtrit(model.df, LEVELS)
        misses.append((centred_mw[:, None] - quantiles_mw)[known])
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
