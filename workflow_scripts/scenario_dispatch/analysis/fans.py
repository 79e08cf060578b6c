"""Each error model's quantiles through one day, for fan charts."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Floats, Times
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.model import ErrorModel

LEVELS = np.array([0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975])


@dataclass(frozen=True)
class Fans:
    what: str  # the total of the uncertain quantities, such as "Wind" or "Load − wind"
    time: Times  # when each interval starts, and when the last one ends
    actual_mw: Floats
    quantiles_mw: dict[str, Floats]  # by error model, (intervals, `LEVELS`); NaN without a forecast


def fans_of_one_day(window: Window, models: Mapping[str, ErrorModel]) -> Fans:
    """The day is the one on which the actual total has its widest range."""
    persistence_mw = window.signed_forecast_mw.sum(axis=1)
    actual_mw = persistence_mw + window.errors_mw.sum(axis=1)
    per_day = window.observed.output.per_day
    day = int(np.ptp(actual_mw.reshape(-1, per_day), axis=1).argmax())
    intervals = np.arange(day * per_day, (day + 1) * per_day)
    quantities = window.observed.quantities
    # The series hold load with a minus sign. A figure is easier to read as net load.
    sign = -1 if "load" in quantities else 1

    def quantiles_mw(model: ErrorModel, t: int) -> Floats:
        if window.uses_actual_values[t]:
            return np.full(len(LEVELS), np.nan)
        errors_mw = model.at(t).total_quantile(LEVELS).clip(*window.total_error_range_mw[t])
        return np.asarray(sign * (persistence_mw[t] + errors_mw)[::sign])

    plants = [quantity for quantity in quantities if quantity != "load"]
    what = " − ".join(["load", *plants]) if "load" in quantities else " + ".join(plants)
    time = window.time[intervals]
    return Fans(
        what=what.capitalize(),
        time=np.append(time, time[0] + np.timedelta64(1, "D")),
        actual_mw=sign * actual_mw[intervals],
        quantiles_mw={
            name: np.array([quantiles_mw(model, t) for t in intervals.tolist()])
            for name, model in models.items()
        },
    )
