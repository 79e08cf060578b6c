"""Makes any error model for a window, for programs that use the library."""

from collections.abc import Callable
from typing import Any

from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models import day_ahead, empirical, own
from scenario_dispatch.error_models.conditional import fit_conditional
from scenario_dispatch.error_models.fixed import fixed_for_window
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.names import DAY_AHEAD, ERROR_MODELS
from scenario_dispatch.errors import StudyError


def make_error_model(window: Window, model: str | Callable[..., Any], **options: Any) -> ErrorModel:
    """`model` is the name of a built-in model, or your function `fit`, which gets `options`."""
    if callable(model):
        return own.run(window, model, options)
    if model not in ERROR_MODELS:
        raise StudyError(
            f"There is no error model {model!r}. Choose among {', '.join(ERROR_MODELS)}, or give "
            "a function `fit(history)`."
        )
    allowed = [] if model == "fixed" else ["history_days"]
    unknown = [name for name in options if name not in allowed]
    if unknown:
        raise StudyError(f"The {model} model has no option {unknown[0]!r}.")

    if model == "fixed":
        return fixed_for_window(window)
    if model == "conditional":
        return fit_conditional(
            window.observed, window.first_day, window.days, per_plant=window.is_per_plant, **options
        )
    if model == DAY_AHEAD:
        return day_ahead.make(window, **options)
    return empirical.make(window, **options)
