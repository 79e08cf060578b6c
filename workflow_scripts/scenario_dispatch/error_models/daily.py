"""The conditional model's predictors for load and solar, which repeat from day to day.

Row t of every result uses only the data up to row t - lead.
"""

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.error_models.predictors import LAGS, lagged, row_weights

WEEK_DAYS = 7
SMOOTHING = 2  # a smoothed mean also covers this many intervals on each side of the time of day
LOCATION_NAMES = [
    "yesterday",
    "week_ago",
    "usual",
    "usual_smooth",
    "usual_scaled",
    "anomaly",
    *(f"error_lag{lag}" for lag in LAGS),
    *(f"surprise_lag{lag}" for lag in LAGS),
]


def usual(values: Floats, known: Bools, per_day: int, lead: int, smoothing: int = 0) -> Floats:
    """For each row, the mean of the known rows at the same time of day in the week before."""
    lags = [
        day * per_day + offset
        for day in range(1, WEEK_DAYS + 1)
        for offset in range(-smoothing, smoothing + 1)
        if day * per_day + offset >= lead
    ]
    weight = row_weights(known, values)
    weighted = values * weight
    total = sum(lagged(weighted, lag) for lag in lags)
    count = sum(lagged(weight, lag) for lag in lags)
    return np.asarray(total / np.maximum(count, 1))


def location_predictors(
    errors: Floats, known: Bools, steps: Floats, latest: Floats, per_day: int, leads: Ints
) -> Floats:
    """Returns (intervals, series, predictors), in the order of `LOCATION_NAMES`.

    `steps` are the errors at a lead of 1, and `latest` is the latest known value of each series.
    """
    lead = int(leads.max())
    usual_error = usual(errors, known, per_day, lead)
    smoothed_error = usual(errors, known, per_day, lead, SMOOTHING)
    week = WEEK_DAYS * per_day
    was_known = lagged(known.astype(float), week)[:, None]
    week_ago = np.where(was_known, lagged(errors, week), usual_error)

    # On a cloudy day, solar output rises and falls by less than usual.
    usual_latest = usual(latest, known, per_day, lead)
    ratio = np.divide(latest, usual_latest, out=np.ones_like(latest), where=usual_latest != 0)
    scaled_error = smoothed_error * np.clip(ratio, 0, 2)
    anomaly = (latest - usual_latest) * (usual_latest != 0)

    surprises = steps - usual(steps, known, per_day, lead=1)
    yesterday = lagged(errors, -(-leads // per_day) * per_day)  # the last day that is known
    columns = [yesterday, week_ago, usual_error, smoothed_error, scaled_error, anomaly]
    columns += [lagged(steps, lag + leads - 1) for lag in LAGS]
    columns += [lagged(surprises, lag + leads - 1) for lag in LAGS]
    return np.stack(columns, axis=-1)
