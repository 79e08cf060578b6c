"""An example of a forecast with a covariate: a point forecast, blended with the latest measurement.

The config names the point forecast as the covariate `forecast`. See docs/own-forecast.md.
"""

import numpy as np
import pandas as pd

import scenario_dispatch as sd

PROBABILITIES = np.array([0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975])


def fit(history, days=30):
    """Learn how much of the forecast's last known error lasts until the interval to dispatch."""
    recent = history.loc[history.index[-1] - pd.Timedelta(days=days) :]
    error_mw = recent["wind"] - recent["forecast"]
    pairs = pd.concat([error_mw.shift(history.attrs["lead_intervals"]), error_mw], axis=1)
    before_mw, after_mw = pairs.dropna().to_numpy().T
    if len(before_mw) < 2:
        raise ValueError("The covariate `forecast` must also cover the days before the window.")
    lasting = before_mw @ after_mw / (before_mw @ before_mw)
    spread_mw = np.quantile(after_mw - lasting * before_mw, PROBABILITIES)

    def forecast(past, time, known):
        last_error_mw = np.nan_to_num(past["wind"].iloc[-1] - past["forecast"].iloc[-1])
        centre_mw = known["forecast"] + lasting * last_error_mw
        return sd.Quantiles(PROBABILITIES, centre_mw + spread_mw)

    return forecast
