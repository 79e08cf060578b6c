"""One archive in several layouts, and the check that a file of it is read rightly."""

import numpy as np

from support.forecast_files import HOURS, actual_of, archive, newest_in_time, open_forecast

DAY = HOURS[240:264]
QUANTILES = {"q10": 0.1, "q50": 0.5, "q90": 0.9}
FULL = archive()[lambda rows: rows.issued >= HOURS[216]].reset_index(drop=True)
WIDE = FULL.drop(columns="horizon")
BY_HORIZON = FULL.drop(columns="valid")
LONG = (
    WIDE.rename(columns=QUANTILES)
    .melt(["issued", "valid"], var_name="p", value_name="mw")
    .astype({"p": float})
)
EXPECTED = np.column_stack([newest_in_time(FULL, DAY, 3, column=name) for name in QUANTILES])
PATTERN = {"quantiles": "q*"}
IN_ROWS = {"probability": "p", "value": "mw"}
HORIZON = {"horizon": "horizon", **PATTERN}


def read(path, **keys):
    return open_forecast(path, actual_of(60, 1000), **keys).at_lead(3)


def check(path, probabilities=(0.1, 0.5, 0.9), **keys):
    forecast = read(path, **keys)
    np.testing.assert_allclose(forecast.probabilities, probabilities)
    np.testing.assert_array_equal(forecast.series.at(DAY.to_numpy()), EXPECTED)
