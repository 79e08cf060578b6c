"""The rows of `series.csv`: the load, wind and solar of every simulated interval."""

from typing import Any

from scenario_dispatch.data.window import Window


def series_rows(window: Window) -> list[dict[str, Any]]:
    columns: dict[str, Any] = {
        "time": window.time_texts(),
        "load_mw": window.total_load_mw,
        "wind_mw": window.wind_mw.sum(axis=1),
        "forecast_mw": window.forecast_mw.sum(axis=1),
        "week": [str(window.first_day)] * len(window.time),
    }
    if window.system.has_uncertain_load:
        columns["load_forecast_mw"] = window.total_load_forecast_mw
    if window.solar_mw.size:
        columns["solar_mw"] = window.solar_mw.sum(axis=1)
        columns["solar_forecast_mw"] = window.solar_forecast_mw.sum(axis=1)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
