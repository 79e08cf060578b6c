"""Makes one of a config's error models for the day-ahead decision, for a job and for `--check`."""

from scenario_dispatch.data.forecast import ITSELF
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models import ahead, own
from scenario_dispatch.error_models.ahead import Files, ForecastAhead
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.names import ERROR_MODELS
from scenario_dispatch.workflow.settings.records import ModelSettings


def forecast_ahead(
    window: Window, hour: int, name: str, model: ModelSettings, next_day: Files, look_ahead: Files
) -> ForecastAhead:
    """`hour` is `decided_at_hour`. The last two hold the model's forecast or its covariates."""
    if name in ERROR_MODELS:
        return ahead.of_built_in(window, hour, name, **model.options)
    if ITSELF in next_day:
        files = next_day[ITSELF], look_ahead[ITSELF]
        return ahead.of_file(window, hour, model.key, *files, **model.options)

    def make(view: Window, covariates: Files) -> ErrorModel:
        return own.make(view, model.key, covariates=covariates, **model.options)

    return ahead.of_function(window, hour, make, next_day, look_ahead)
