"""How each series was read, and its mean day, in which a wrong clock is plain to see."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.series import Forecast, Series
from scenario_dispatch.data.system import System

COLUMNS = ["series", "item", "value", "origin"]
_BARS = "▁▂▃▄▅▆▇█"


def named_series(
    system: System, wind: Profiles, solar: Solar | None, forecasts: Mapping[str, Forecast]
) -> dict[str, Series]:
    found = {"load": system.load} | ({"wind": wind.output} if len(wind.name) else {})
    found |= {"solar": solar.plants.output} if solar else {}
    return found | {f"forecast {name}": one.central() for name, one in forecasts.items()}


def reading_rows(series: Mapping[str, Series]) -> list[list[Any]]:
    return [[name, *row] for name, one in series.items() for row in one.how.rows()]


def mean_day_mw(series: Series) -> Floats:
    """The total's mean at each time of day, in the system's standard time."""
    by_day = series.values_mw.sum(axis=1).reshape(series.days, -1)
    return np.asarray(np.nansum(by_day, axis=0) / np.maximum(np.isfinite(by_day).sum(axis=0), 1))


def reading_text(series: Mapping[str, Series], utc_offset: float) -> str:
    parts = []
    for name, one in series.items():
        rows = one.how.rows() or [("source", "not a metered file", "the config")]
        day_mw = mean_day_mw(one)
        levels = (day_mw - day_mw.min()) / max(np.ptp(day_mw), 1e-9) * (len(_BARS) - 1)
        bars = "".join(_BARS[round(levels[i * len(day_mw) // 48])] for i in range(48))
        hour, minute = divmod(int(day_mw.argmax()) * one.interval_minutes, 60)
        lines = [f"  {item:<11}{value}  [{origin}]" for item, value, origin in rows]
        span = f"{day_mw.min():,.0f} to {day_mw.max():,.0f} MW, highest at {hour:02}:{minute:02}"
        axis = "".join(f"{tick:<12}" for tick in range(0, 24, 6))
        lines += [
            f"  {'mean day':<11}{bars}  {span}",
            f"  {'':<11}{axis}24 h, UTC{utc_offset:+g}",
        ]
        parts.append("\n".join([name.capitalize() if " " not in name else name, *lines]))
    return "\n\n".join(parts)
