"""Laying one year of a series on the load's days, by calendar day."""

from dataclasses import replace

import numpy as np

from scenario_dispatch.common.arrays import Bools, Ints, Times
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.replays import Replays
from scenario_dispatch.data.series import Notes, Series, follows_known
from scenario_dispatch.data.system import System
from scenario_dispatch.errors import StudyError


def namesakes(first_day: np.datetime64, days: int, year: int) -> tuple[Times, Bools]:
    """Each day's namesake in `year`, and which are 28 standing in for 29 February."""
    day = first_day + np.arange(days)
    month = day.astype("datetime64[M]")
    other_month = np.datetime64(str(year), "M") + month.astype(int) % 12
    namesake = other_month.astype("datetime64[D]") + (day - month)
    stands_in = namesake >= other_month + 1
    return namesake - stands_in.astype(int), stands_in


def laid_wind(wind: Profiles, load: Series, year: int) -> Profiles:
    output, rows, copied = laid_series(wind.output, load, year, wind.source)
    follows = np.concatenate([[False], np.diff(rows) == 1]) & follows_known(output.values_mw)
    return replace(
        wind,
        output=output,
        continuous=wind.continuous[rows] & follows,
        original=wind.original[rows] & ~copied,
        bridged=wind.bridged[rows],
        replays=Replays.find(output, wind.quantities[0]),
    )


def other_year(series: Series, load: Series) -> int | None:
    """The year of a system's own series to lay on the load; None if they share a day."""
    first, end = series.first_day, series.first_day + series.days
    if first < load.first_day + load.days and load.first_day < end:
        return None
    return int(str(first + series.days // 2)[:4])


def with_other_load(system: System, load: Series) -> System:
    """`load` is one column for the whole system. Hydro and solar series move to its days."""
    nominal_mw, own = system.buses.nominal_mw, system.unit_series
    if nominal_mw.sum() <= 0:
        raise StudyError("load.path: no bus has any load to share it out by. Give their 'MW Load'.")
    if own.unit.size and (year := other_year(own.max_mw, load)):
        low, high = (
            laid_series(s, load, year, "The system's series")[0] for s in (own.min_mw, own.max_mw)
        )
        own = replace(own, min_mw=low, max_mw=high)
    buses = replace(system.buses, load_share=nominal_mw[None] / nominal_mw.sum())
    return replace(system, load=load, buses=buses, unit_series=own)


def laid_series(series: Series, load: Series, year: int, source: str) -> tuple[Series, Ints, Bools]:
    """With the row that each interval comes from, and whether it stands in for 29 February."""
    wanted, stands_in = namesakes(load.first_day, load.days, year)
    index = (wanted - series.first_day).astype(np.int64)
    inside = (index >= 0) & (index < series.days)
    index = np.clip(index, 0, series.days - 1)
    rows = (index[:, None] * series.per_day + np.arange(series.per_day)).ravel()
    values_mw = np.where(inside.repeat(series.per_day)[:, None], series.values_mw[rows], np.nan)
    absent = [
        f"{source}: has nothing on {day}. Choose a window without that day." for day in wanted
    ]

    shifts = load.first_day + np.arange(load.days) - wanted
    notes = Notes.of(
        (kind, start + shift, minutes, value, where)
        for kind, start, minutes, value, where in series.notes.rows()
        for shift in shifts[wanted == start.astype("datetime64[D]")]
    )
    faults, gaps = (
        np.where(inside, series.faults[index], ""),
        np.where(inside, series.gaps[index], absent),
    )
    laid = Series(
        load.first_day, series.interval_minutes, values_mw, faults, gaps, notes, series.how
    )
    return laid, rows, stands_in.repeat(series.per_day)
