"""From a table of quantiles to an error model, whose split among the series is the fixed t's."""

from dataclasses import replace

from scenario_dispatch.error_models.fixed import fit_fixed
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.table import Table
from scenario_dispatch.window import Window

# With one series there is no split, and the t only says at which probabilities BQ's nodes lie.
REFERENCE_DF = 4.0


def model_of_errors(window: Window, total: Table) -> ErrorModel:
    split = ErrorModel.of_total(REFERENCE_DF, 0.0, 1.0)
    if len(window.capacity_mw) > 1:
        split = fit_fixed(window.wind, window.first_day, per_plant=True)
    return replace(split, total=total, lead=window.wind.lead)


def model_of_forecast(window: Window, forecast: Table) -> ErrorModel:
    """`forecast` is of the wind itself. Errors are measured from persistence."""
    return model_of_errors(window, forecast.shifted(-window.forecast_mw.sum(axis=1)))
