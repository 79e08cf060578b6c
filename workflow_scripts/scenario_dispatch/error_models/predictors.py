"""The conditional model's predictors: of the location for wind, and of the scale for any series.

Row t of every result uses only the data up to row t - lead, because each step is a lag or a
one-sided filter. Half-lives are in intervals. `level` is the latest known output as a share of
capacity.

The time of day does not lower the pinball loss for wind. The minute of the hour lowers it a little,
but is left out, because that is probably an artefact of simulated data.
"""

import numpy as np
import scipy  # loads `signal`, which is slow to import, on first use

from scenario_dispatch.common.arrays import Bools, Floats, Ints

LAGS = (1, 2, 3)
PERSISTENCE_HALF_LIVES = (3, 24)
SIZE_HALF_LIVES = (1, 6, 36)
RECENT_HALF_LIFE = 6  # where a single measure of the errors' recent size is needed
# Keeps the power curve's slope above zero at no output and at full output.
LEVEL_MARGIN = 0.02

LOCATION_NAMES = [
    *(f"error_lag{lag}" for lag in LAGS),
    *(f"curve_lag{lag}" for lag in LAGS),
    *(f"persistence{life}_lag{lag}" for life in PERSISTENCE_HALF_LIVES for lag in (1, 2)),
]
SCALE_NAMES = [
    "floor",
    "level",
    *(f"total_residual{life}" for life in SIZE_HALF_LIVES),
    *(f"plant_residual{life}" for life in SIZE_HALF_LIVES),
]


def lagged(values: Floats, steps: int | Ints = 1) -> Floats:
    """Move the rows `steps` later, and fill the first rows with zeros. Each may have its own."""
    source = np.arange(len(values)) - steps
    moved: Floats = values[np.maximum(source, 0)]
    moved[source < 0] = 0
    return moved


def row_weights(known: Bools, values: Floats) -> Floats:
    """1 for each known row and 0 for the others, in a shape that can multiply `values`."""
    other_axes = tuple(range(1, values.ndim))
    return np.expand_dims(known, other_axes).astype(float)


def recent_mean(values: Floats, known: Bools, half_life: float, lead: int | Ints = 1) -> Floats:
    """The exponentially weighted mean of the known rows up to `lead` before each row."""
    decay = 0.5 ** (1 / half_life)
    weight = row_weights(known, values)
    total = scipy.signal.lfilter([0, 1], [1, -decay], values * weight, axis=0)
    count = scipy.signal.lfilter([0, 1], [1, -decay], weight, axis=0)
    return lagged(total / np.maximum(count, 1e-300), lead - 1)


def location_predictors(errors: Floats, known: Bools, level: Floats, capacity: Floats) -> Floats:
    """Returns (intervals, plants, predictors) for a lead of 1, in the order of `LOCATION_NAMES`."""
    columns = [lagged(errors, lag) for lag in LAGS]

    # A change in wind speed moves power most in the steep middle of the power curve. So past
    # changes of power are converted to changes of speed with a logistic power curve, and back to
    # power with the curve's slope at the present level.
    inner_level = (level + LEVEL_MARGIN) / (1 + 2 * LEVEL_MARGIN)
    speed = scipy.special.logit(inner_level)
    speed_change = (speed - lagged(speed)) * lagged(known[:, None].astype(float))
    slope = capacity * inner_level * (1 - inner_level)
    columns += [slope * lagged(speed_change, lag - 1) for lag in LAGS]

    # Errors persist in steady weather but not in gusty weather. So the last two errors also enter
    # multiplied by each plant's recent autocorrelation.
    previous = lagged(errors)
    for half_life in PERSISTENCE_HALF_LIVES:
        products = recent_mean(2 * errors * previous, known, half_life)
        squares = recent_mean(errors**2 + previous**2, known, half_life)
        correlation = products / (squares + (1e-3 * capacity) ** 2 + 1e-12)
        columns += [correlation * previous, correlation * lagged(errors, 2)]
    return np.stack(columns, axis=-1)


def plant_sizes(
    residuals: Floats, known: Bools, level: Floats, half_life: float, lead: Ints
) -> Floats:
    """Each plant's recent absolute residual, rescaled to its present power level."""
    steepness = np.sqrt(level * (1 - level)) + LEVEL_MARGIN
    return np.asarray(
        steepness * recent_mean(np.abs(residuals) / steepness, known, half_life, lead)
    )


def scale_predictors(
    residuals: Floats, known: Bools, level: Floats, capacity: Floats, lead: Ints
) -> Floats:
    """Returns (intervals, predictors), none negative, in the order of `SCALE_NAMES`.

    The plants are combined as independent errors would be: by the root of the sum of squares.
    """
    total_size = np.abs(residuals.sum(axis=1))
    size_by_level = np.linalg.norm(capacity * np.sqrt(level * (1 - level)), axis=1)
    columns = [np.ones(len(total_size)), 10 * size_by_level / max(capacity.sum(), 1e-12)]
    for half_life in SIZE_HALF_LIVES:
        columns.append(recent_mean(total_size, known, half_life, lead))
    for half_life in SIZE_HALF_LIVES:
        by_plant = plant_sizes(residuals, known, level, half_life, lead)
        columns.append(np.linalg.norm(by_plant, axis=1))
    return np.column_stack(columns)
