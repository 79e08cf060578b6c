"""An example of a forecast of your own: quantiles of the wind's change, from boosted trees.

It needs scikit-learn: pip install "scenario-dispatch[examples]". See docs/own-forecast.md.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.ensemble import GradientBoostingRegressor

import scenario_dispatch as sd

PROBABILITIES = [0.005, 0.025, 0.1, 0.5, 0.9, 0.975]
LAGS = 12


def features(recent_mw):
    """From rows of the last known values: the level, the latest steps, and their usual size."""
    steps = np.nan_to_num(np.diff(recent_mw))  # gaps are NaN
    return np.column_stack([recent_mw[:, -1], steps[:, -3:], steps.mean(1), abs(steps).mean(1)])


def fit(history, days=30, trees=60):
    lead, wind_mw = history.attrs["lead_intervals"], history["wind"]
    wind_mw = wind_mw[wind_mw.index > wind_mw.index[-1] - np.timedelta64(days, "D")].to_numpy()
    recent_mw = sliding_window_view(wind_mw[:-lead], LAGS)
    change_mw = wind_mw[LAGS - 1 + lead :] - recent_mw[:, -1]
    known = np.isfinite(change_mw)
    settings = {"n_estimators": trees, "min_samples_leaf": 50, "random_state": 0}
    models = [
        GradientBoostingRegressor(loss="quantile", alpha=p, **settings) for p in PROBABILITIES
    ]
    for model in models:
        model.fit(features(recent_mw[known]), change_mw[known])

    def forecast(past, time):
        row = features(past["wind"].to_numpy()[None, -LAGS:])
        changes_mw = np.sort([model.predict(row)[0] for model in models])
        return sd.Quantiles(PROBABILITIES, row[0, 0] + changes_mw)

    return forecast
