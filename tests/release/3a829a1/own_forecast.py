import numpy as np

import scenario_dispatch as sd


def fit(history, hours=6):
    lead = history.attrs["lead_intervals"]
    probabilities = [0.01, 0.05, 0.5, 0.95]

    def forecast(past, time):
        recent_mw = past["wind"].to_numpy()[-12 * hours :]
        changes_mw = recent_mw[lead:] - recent_mw[:-lead]
        values_mw = recent_mw[-1] + np.nanquantile(changes_mw, probabilities)
        return sd.Quantiles(probabilities, values_mw)

    return forecast
