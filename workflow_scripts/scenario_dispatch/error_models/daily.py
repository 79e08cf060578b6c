"""What the conditional model knows of load and solar, which repeat from day to day.

Row t of every result is made from the data up to t - lead alone.
"""

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.error_models.predictors import LAGS, lagged

DAYS = 7
NEAR = 2  # intervals on each side of a time of day, over which a smooth mean is taken
NAMES = [
    *("yesterday", "week_ago", "usual", "usual_smooth", "usual_scaled", "anomaly"),
    *(f"{kind}_lag{k}" for kind in ("error", "surprise") for k in LAGS),
]


def usual(values: Floats, known: Bools, per_day: int, lead: int, near: int = 0) -> Floats:
    """The mean of the known rows at this time of day, over the days before."""
    backs = [day * per_day + k for day in range(1, DAYS + 1) for k in range(-near, near + 1)]
    weight = known.reshape(-1, *[1] * (values.ndim - 1)).astype(float)
    total, count = (
        sum(lagged(x, b) for b in backs if b >= lead) for x in (values * weight, weight)
    )
    return np.asarray(total / np.maximum(count, 1))


def location_predictors(
    errors: Floats, known: Bools, steps: Floats, last: Floats, per_day: int, lead: int
) -> Floats:
    """(intervals, series, predictors). `last` is the last known value; `steps` have lead 1."""
    shape, smooth = (usual(errors, known, per_day, lead, near) for near in (0, NEAR))
    usual_last = usual(last, known, per_day, lead)
    # Under clouds, the sun rises and sets by less.
    ratio = np.clip(np.divide(last, usual_last, np.ones_like(last), where=usual_last != 0), 0, 2)
    week_ago = np.where(
        lagged(known.astype(float), DAYS * per_day)[:, None], lagged(errors, DAYS * per_day), shape
    )
    surprises = steps - usual(steps, known, per_day, 1)
    columns = [lagged(errors, per_day), week_ago, shape, smooth, smooth * ratio]
    columns.append((last - usual_last) * (usual_last != 0))
    columns += [lagged(values, k + lead - 1) for values in (steps, surprises) for k in LAGS]
    return np.stack(columns, axis=-1)
