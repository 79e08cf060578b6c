"""The day of a window on which two forecasts' schedules differed most in cost, for a figure."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from scenario_dispatch.analysis.forecast_value import cells_comparing_models
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.commitment.schedule import Schedule
from scenario_dispatch.common.arrays import Bools, Floats, Texts
from scenario_dispatch.data.day_before import DAY_HOURS
from scenario_dispatch.data.window import Window
from scenario_dispatch.strategies.cells import PERFECT, Cell


@dataclass(frozen=True)
class Scheduled:
    """One cell's first replication. Arrays have a row for each hour."""

    cell: Cell
    regret: float  # on this day
    on: Bools  # (hours, slow units)
    available_mw: Floats  # (hours, 3) the lowest, the median and the highest path
    load_mw: Floats


@dataclass(frozen=True)
class ScheduleDay:
    day: np.datetime64
    error_models: list[str]  # of the whole study
    plants: str  # "Wind", "Solar" or "Wind and solar"
    has_uncertain_load: bool
    available_mw: Floats  # (intervals,) as they really were
    load_mw: Floats
    unit_names: Texts  # of the slow units
    unit_mw: Floats
    perfect_on: Bools
    schedules: list[Scheduled]


def contrasting_day(
    window: Window, days: pd.DataFrame, schedule_of: Callable[[Cell], Schedule]
) -> ScheduleDay:
    """Take the cheapest forecast and the dearest. A study of one has `perfect` beside it."""
    results = Results(days)
    by_cost = cells_comparing_models(results)
    cells = [by_cost[0], by_cost[-1]] if len(by_cost) > 1 else [PERFECT, by_cost[0]]
    is_first = (days.week == str(window.first_day)) & (days.replication.fillna(0) == 0)
    regrets = [
        np.zeros(window.days)
        if cell == PERFECT
        else days.regret[is_first & (days.cell == cell.name)].to_numpy()
        for cell in cells
    ]
    day = int(np.abs(regrets[1] - regrets[0]).argmax())

    per_day = window.observed.output.per_day
    hours = slice(day * DAY_HOURS, (day + 1) * DAY_HOURS)
    intervals = slice(day * per_day, (day + 1) * per_day)
    perfect, units = schedule_of(PERFECT), window.system.units
    is_slow = perfect.fleet.is_slow

    def scheduled(cell: Cell, regret: float) -> Scheduled:
        own = schedule_of(cell)
        on = own.on[hours, is_slow]
        return Scheduled(cell, regret, on, own.available_mw[hours], own.load_mw[hours])

    plants = [
        name for name, one in (("wind", window.wind), ("solar", window.solar)) if one.name.size
    ]
    return ScheduleDay(
        day=window.first_day + day,
        error_models=results.error_models,
        plants=(" and ".join(plants) or "wind").capitalize(),
        has_uncertain_load=window.system.has_uncertain_load,
        available_mw=window.plant_mw[intervals].sum(axis=1),
        load_mw=window.total_load_mw[intervals],
        unit_names=units.name[is_slow],
        unit_mw=units.max_mw[is_slow],
        perfect_on=perfect.on[hours, is_slow],
        schedules=[scheduled(cell, one[day]) for cell, one in zip(cells, regrets, strict=True)],
    )
