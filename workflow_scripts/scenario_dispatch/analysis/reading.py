"""Shows how each series was read, and its mean day, which reveals a wrong clock."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Floats, Times
from scenario_dispatch.common.words import counted, duration_text
from scenario_dispatch.data.forecast import ITSELF, ByModel, Forecast
from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.reading_notes import OWN_UNIT, HowRead
from scenario_dispatch.data.series import Series, window_times
from scenario_dispatch.data.system import System

COLUMNS = ["series", "item", "value", "origin"]
BARS = "▁▂▃▄▅▆▇█"
BARS_PER_DAY = 48
LABEL_WIDTH = 11


def named_series(
    system: System,
    wind: Profiles,
    solar: Solar | None,
    forecasts: ByModel,
    weeks: Sequence[str],
    days: int,
) -> dict[str, Series]:
    """Every series that the study has read, by the name that tables and figures give it."""
    series = {"load": system.load}
    if len(wind.name):
        series["wind"] = wind.output
    if solar:
        series["solar"] = solar.plants.output
    time = window_times(weeks, days, system.load.interval_minutes)
    for model, files in forecasts.items():
        for name, forecast in files.items():
            label = f"forecast {model}" if name == ITSELF else f"covariate {name!r} of {model}"
            series[label] = _with_longest_lead(forecast, time)
    return series


def has_own_unit(series: Series) -> bool:
    """Whether it is a covariate that is not in MW."""
    return any((item, value) == ("unit", OWN_UNIT) for item, value, _ in series.how.rows())


def _with_longest_lead(forecast: Forecast, time: Times) -> Series:
    series = forecast.central()
    lead = forecast.longest_lead(time)
    if lead is None or forecast.is_measurement or not forecast.has_issue_times:
        return series
    length = duration_text(60 * lead * series.interval_minutes)
    allowed = f"up to {counted(lead, 'interval')}, which is {length}" if lead > 0 else "none"
    row = ("lead", allowed, "the issues for the study's windows")
    return replace(series, how=HowRead.of([*series.how.rows(), row]))


def reading_rows(series: Mapping[str, Series]) -> list[list[Any]]:
    """The rows of `reading.csv`."""
    return [[name, *row] for name, one in series.items() for row in one.how.rows()]


def mean_day_mw(series: Series) -> Floats:
    """The total's mean at each time of day, in the system's standard time."""
    by_day_mw = series.values_mw.sum(axis=1).reshape(series.days, -1)
    known_days = np.isfinite(by_day_mw).sum(axis=0)
    return np.asarray(np.nansum(by_day_mw, axis=0) / np.maximum(known_days, 1))


def reading_text(series: Mapping[str, Series], utc_offset: float) -> str:
    """The same facts for the terminal, with a paragraph for each series."""
    paragraphs = []
    for name, one in series.items():
        lines = [name if " " in name else name.capitalize()]  # a forecast keeps the user's spelling
        choices = one.how.rows() or [("source", "not a metered file", "the config")]
        for item, value, origin in choices:
            lines.append(_labelled(item, f"{value}  [{origin}]"))
        lines += _mean_day_lines(one, utc_offset)
        paragraphs.append("\n".join(lines))
    return "\n\n".join(paragraphs)


def _mean_day_lines(series: Series, utc_offset: float) -> list[str]:
    """A bar chart of the mean day in one line of text, and its axis in another."""
    day_mw = mean_day_mw(series)
    heights = (day_mw - day_mw.min()) / max(np.ptp(day_mw), 1e-9) * (len(BARS) - 1)
    shown = np.arange(BARS_PER_DAY) * len(day_mw) // BARS_PER_DAY
    bars = "".join(BARS[round(height)] for height in heights[shown])
    hour, minute = divmod(int(day_mw.argmax()) * series.interval_minutes, 60)
    if has_own_unit(series):
        extremes = f"{day_mw.min():,.4g} to {day_mw.max():,.4g}"
    else:
        extremes = f"{day_mw.min():,.0f} to {day_mw.max():,.0f} MW"
    axis = "".join(str(tick).ljust(BARS_PER_DAY // 4) for tick in (0, 6, 12, 18))
    return [
        _labelled("mean day", f"{bars}  {extremes}, highest at {hour:02}:{minute:02}"),
        _labelled("", f"{axis}24 h, UTC{utc_offset:+g}"),
    ]


def _labelled(label: str, text: str) -> str:
    return f"  {label:<{LABEL_WIDTH}}{text}"
