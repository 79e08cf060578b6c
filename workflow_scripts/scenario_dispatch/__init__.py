"""Two-stage economic dispatch under uncertain wind.

The names in `__all__` are the public interface; every submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from scenario_dispatch.analysis.comparing import compare
    from scenario_dispatch.data.system import Costs
    from scenario_dispatch.data.window import make_window
    from scenario_dispatch.dispatch.run import Run
    from scenario_dispatch.dispatch.simulate import simulate
    from scenario_dispatch.error_models.by_name import make_error_model
    from scenario_dispatch.error_models.conditional import fit_conditional
    from scenario_dispatch.error_models.fixed import fit_fixed
    from scenario_dispatch.error_models.forecasts import Quantiles
    from scenario_dispatch.errors import StudyError
    from scenario_dispatch.readers.formats import read_solar, read_system, read_wind
    from scenario_dispatch.readers.metered.from_pandas import make_wind, with_load
    from scenario_dispatch.strategies.base import Scenarios
    from scenario_dispatch.strategies.by_name import make_strategy
    from scenario_dispatch.strategies.interval import Interval

__all__ = [
    "Costs",
    "Interval",
    "Quantiles",
    "Run",
    "Scenarios",
    "StudyError",
    "compare",
    "fit_conditional",
    "fit_fixed",
    "make_error_model",
    "make_strategy",
    "make_wind",
    "make_window",
    "read_solar",
    "read_system",
    "read_wind",
    "simulate",
    "with_load",
]

# Imported on first use: a job that only reads files should not wait for Pyomo.
_HOMES = {
    "Costs": "data.system",
    "Interval": "strategies.interval",
    "Quantiles": "error_models.forecasts",
    "Run": "dispatch.run",
    "Scenarios": "strategies.base",
    "StudyError": "errors",
    "compare": "analysis.comparing",
    "fit_conditional": "error_models.conditional",
    "fit_fixed": "error_models.fixed",
    "make_error_model": "error_models.by_name",
    "make_strategy": "strategies.by_name",
    "make_wind": "readers.metered.from_pandas",
    "make_window": "data.window",
    "read_solar": "readers.formats",
    "read_system": "readers.formats",
    "read_wind": "readers.formats",
    "simulate": "dispatch.simulate",
    "with_load": "readers.metered.from_pandas",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
