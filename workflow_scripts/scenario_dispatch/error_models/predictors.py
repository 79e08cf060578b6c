"""What the conditional model knows before each interval.

Row t of every result is made from the wind up to t - lead alone: each step is a lag or a one-sided
filter. Half-lives are in intervals.
"""

import numpy as np
from scipy import signal, special

from scenario_dispatch.common.arrays import Bools, Floats

LAGS = (1, 2, 3)
PERSISTENCE_HALF_LIVES = (3, 24)
SIZE_HALF_LIVES = (1, 6, 36)
# Keeps the power curve's slope above zero at no output and at full output.
MARGIN = 0.02

LOCATION_NAMES = [
    *(f"error_lag{k}" for k in LAGS),
    *(f"curve_lag{k}" for k in LAGS),
    *(f"persistence{h}_lag{k}" for h in PERSISTENCE_HALF_LIVES for k in (1, 2)),
]
SCALE_NAMES = [
    "floor",
    "level",
    *(f"{kind}{h}" for kind in ("total_residual", "plant_residual") for h in SIZE_HALF_LIVES),
]


def lagged(values: Floats, steps: int = 1) -> Floats:
    return np.concatenate([np.zeros_like(values[:steps]), values[: max(len(values) - steps, 0)]])


def recent_mean(values: Floats, known: Bools, half_life: float, lead: int = 1) -> Floats:
    """The exponentially weighted mean of the known rows up to `lead` before each row."""
    decay = 0.5 ** (1 / half_life)
    weight = known.reshape(-1, *[1] * (values.ndim - 1)).astype(float)
    total, count = (
        signal.lfilter([0, 1], [1, -decay], x, axis=0) for x in (values * weight, weight)
    )
    return lagged(total / np.maximum(count, 1e-300), lead - 1)


def location_predictors(errors: Floats, known: Bools, level: Floats, capacity: Floats) -> Floats:
    """(intervals, plants, predictors), at a lead of 1. `level` is the last output over capacity."""
    columns = [lagged(errors, k) for k in LAGS]

    # A steady change in wind speed moves power most on the steep middle of the power curve. So
    # past changes are taken along a logistic stand-in for it, and brought back at today's slope.
    inner = (level + MARGIN) / (1 + 2 * MARGIN)
    speed = special.logit(inner)
    change = (speed - lagged(speed)) * lagged(known[:, None].astype(float))
    slope = capacity * inner * (1 - inner)
    columns += [slope * (lagged(change, k - 1) if k > 1 else change) for k in LAGS]

    # Smooth weather carries its errors on and gusty weather does not, so the lags also enter
    # in proportion to each plant's recent autocorrelation.
    before = lagged(errors)
    for half_life in PERSISTENCE_HALF_LIVES:
        together = recent_mean(2 * errors * before, known, half_life)
        apart = recent_mean(errors**2 + before**2, known, half_life)
        correlation = together / (apart + (1e-3 * capacity) ** 2 + 1e-12)
        columns += [correlation * before, correlation * lagged(errors, 2)]
    return np.stack(columns, axis=-1)


def plant_sizes(
    residuals: Floats, known: Bools, level: Floats, half_life: float, lead: int
) -> Floats:
    """Each plant's recent absolute residual, carried over to its present power level."""
    steepness = np.sqrt(level * (1 - level)) + MARGIN
    return np.asarray(
        steepness * recent_mean(np.abs(residuals) / steepness, known, half_life, lead)
    )


def scale_predictors(
    residuals: Floats, known: Bools, level: Floats, capacity: Floats, lead: int
) -> Floats:
    """(intervals, predictors), none negative. Plants add as independent errors would."""
    total = np.abs(residuals.sum(axis=1))
    by_level = np.linalg.norm(capacity * np.sqrt(level * (1 - level)), axis=1)
    return np.column_stack(
        [
            np.ones(len(total)),
            10 * by_level / max(capacity.sum(), 1e-12),
            *(recent_mean(total, known, h, lead) for h in SIZE_HALF_LIVES),
            *(
                np.linalg.norm(plant_sizes(residuals, known, level, h, lead), axis=1)
                for h in SIZE_HALF_LIVES
            ),
        ]
    )
