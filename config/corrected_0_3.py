"""What corrected.py runs for a config of version 0.3. New configs use covariates instead."""

import numpy as np
import pandas as pd

import scenario_dispatch as sd

PROBABILITIES = np.array([0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975])


def fit(history, path, column, scale, utc_offset, days=30):
    """The file is Elia's, with offsets in its times. Only the forecast's column is read."""
    table = pd.read_csv(path, sep=";", index_col=0)
    times = pd.to_datetime(table.index, utc=True).tz_localize(None) + pd.Timedelta(hours=utc_offset)
    issued_mw = pd.to_numeric(table[column], errors="coerce").set_axis(times) * scale

    error_mw = (history["wind"] - issued_mw.reindex(history.index)).loc[
        history.index[-1] - pd.Timedelta(days=days) :
    ]
    pairs = pd.concat([error_mw.shift(history.attrs["lead_intervals"]), error_mw], axis=1)
    before_mw, after_mw = pairs.dropna().to_numpy().T
    lasting = before_mw @ after_mw / (before_mw @ before_mw)
    spread_mw = np.quantile(after_mw - lasting * before_mw, PROBABILITIES)

    def forecast(past, time):
        last_error_mw = past["wind"].iloc[-1] - issued_mw[past.index[-1]]
        return sd.Quantiles(PROBABILITIES, issued_mw[time] + lasting * last_error_mw + spread_mw)

    return forecast
