"""Moves one year of a series to the dates of the load, matching month and day."""

from dataclasses import replace

import numpy as np

from scenario_dispatch.common.arrays import Bools, Ints, Times
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.reading_notes import Note, Notes
from scenario_dispatch.data.repeated_days import RepeatedDays
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.system import System
from scenario_dispatch.errors import StudyError


def year_of(day: np.datetime64) -> int:
    return int(str(day)[:4])


def covers_year(series: Series, year: int) -> bool:
    """The first and the last day do not count, since a change of time zone may have added them."""
    days = series.first_day + np.arange(series.days)
    if len(days) > 2:
        days = days[1:-1]
    return year_of(days[0]) <= year <= year_of(days[-1])


def same_days_in_year(first_day: np.datetime64, days: int, year: int) -> tuple[Times, Bools]:
    """For each of those days, the date in `year` that has the same month and day.

    If `year` has no 29 February, the 28th replaces it. The second array marks those days.
    """
    day = first_day + np.arange(days)
    month = day.astype("datetime64[M]")
    month_in_year = np.datetime64(str(year), "M") + month.astype(int) % 12
    day_in_year = month_in_year.astype("datetime64[D]") + (day - month)
    is_replaced = day_in_year >= month_in_year + 1
    return day_in_year - is_replaced.astype(int), is_replaced


def other_year(series: Series, load: Series) -> int | None:
    """The year of `series` to match to the load. None if it keeps its own dates.

    Within one year, a match changes none of the days that the two share.
    """
    end = series.first_day + series.days
    load_end = load.first_day + load.days
    covers_load = series.first_day <= load.first_day and load_end <= end
    shares_days = series.first_day < load_end and load.first_day < end
    if covers_load or (shares_days and year_of(series.first_day) != year_of(end - 1)):
        return None
    return year_of(series.first_day + series.days // 2)


def matched_series(
    series: Series, load: Series, year: int, source: str
) -> tuple[Series, Ints, Bools]:
    """Move that `year` of the series to the load's dates. `source` names it in messages.

    Also returns, for each new interval, the row of `series` that it comes from, and whether it is
    a copy of 28 February that replaces the 29th.
    """
    wanted_days, is_replaced = same_days_in_year(load.first_day, load.days, year)
    day_index = (wanted_days - series.first_day).astype(np.int64)
    is_covered = (day_index >= 0) & (day_index < series.days)
    day_index = np.clip(day_index, 0, series.days - 1)
    rows = (day_index[:, None] * series.per_day + np.arange(series.per_day)).ravel()
    values_mw = np.where(is_covered.repeat(series.per_day)[:, None], series.values_mw[rows], np.nan)
    not_covered = [
        f"{source}: has no data for {day}. Choose a window without that day." for day in wanted_days
    ]

    shifts = load.first_day + np.arange(load.days) - wanted_days
    notes = Notes.of(
        Note(kind, start + shift, minutes, value, where)
        for kind, start, minutes, value, where in series.notes.rows()
        for shift in shifts[wanted_days == start.astype("datetime64[D]")]
    )
    moved = replace(
        series,
        first_day=load.first_day,
        values_mw=values_mw,
        faults=np.where(is_covered, series.faults[day_index], ""),
        gaps=np.where(is_covered, series.gaps[day_index], not_covered),
        notes=notes,
    )
    return moved.with_origin(year=year), rows, is_replaced.repeat(series.per_day)


def matched_profiles(profiles: Profiles, load: Series, year: int) -> Profiles:
    """Move that `year` of wind or solar profiles to the load's dates."""
    output, rows, is_copy = matched_series(profiles.output, load, year, profiles.source)
    is_next_row = np.concatenate([[False], np.diff(rows) == 1])
    return replace(
        profiles,
        output=output,
        is_continuous=profiles.is_continuous[rows] & is_next_row,
        is_original=profiles.is_original[rows] & ~is_copy,
        is_held=profiles.is_held[rows],
        repeated_days=RepeatedDays.find(output, profiles.quantities[0]),
    )


def with_other_load(system: System, load: Series) -> System:
    """The system with that total load. Its hydro and solar series move to the load's dates."""
    nominal_mw = system.buses.nominal_mw
    if nominal_mw.sum() <= 0:
        raise StudyError(
            "load.path: the load is split among the buses in proportion to their 'MW Load', "
            "but no bus has any. Give the buses their 'MW Load'."
        )
    limits = system.unit_series
    if limits.unit.size and (year := other_year(limits.max_mw, load)):
        min_mw, _, _ = matched_series(limits.min_mw, load, year, "The system's series")
        max_mw, _, _ = matched_series(limits.max_mw, load, year, "The system's series")
        limits = replace(limits, min_mw=min_mw, max_mw=max_mw)
    buses = replace(system.buses, load_share=nominal_mw[None] / nominal_mw.sum())
    return replace(system, load=load, buses=buses, unit_series=limits)
