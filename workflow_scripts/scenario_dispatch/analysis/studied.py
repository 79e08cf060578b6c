"""What a study was of: its fleet, its load and wind, and what was done to the data."""

import calendar
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import numpy as np

from scenario_dispatch.analysis.wording import listed, number, percent
from scenario_dispatch.common.words import counted
from scenario_dispatch.data.flexibility import Flexibility
from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.series import Origin, Series
from scenario_dispatch.data.system import System

COLUMNS = ["about", "fact"]
MOST_NAMED = 5  # fuels, or series that were changed alike
Intervals = Sequence[Mapping[str, Any]]  # the rows of `series.csv`


def facts(
    system: System,
    wind: Profiles,
    solar: Solar | None,
    flexibility: Flexibility | None,
    intervals: Intervals,
    series: Mapping[str, Series],
) -> list[tuple[str, str]]:
    """The rows of `studied.csv`. `series` is from `named_series`."""
    peak_mw = max(row["load_mw"] for row in intervals)
    rows = [("fleet", _fleet(system))]
    if flexibility and len(flexibility.batteries.name):
        power_mw, energy_mwh = flexibility.batteries.power_mw, flexibility.batteries.energy_mwh
        size = f"{number(power_mw.sum())} MW and {number(energy_mwh.sum())} MWh"
        rows.append(("fleet", f"Batteries have {size}."))
    rows.append(("load", f"In the windows, the load peaks at {number(peak_mw)} MW."))
    rows.append(("wind", _plants("wind", wind.capacity_mw.sum(), intervals)))
    if solar:
        rows.append(("solar", _plants("solar", solar.plants.capacity_mw.sum(), intervals)))

    if system.unit_series.unit.size:
        series = {**series, "units' own series": system.unit_series.max_mw}
    days = {date.fromisoformat(row["time"][:10]) for row in intervals}
    rows += [("data", text) for text in _changes(series, days)]
    if system.fuels.fault:
        rows.append(("carbon", f"No CO₂ is given. {system.fuels.fault}"))
    return rows


def _fleet(system: System) -> str:
    has_capacity = system.units.max_mw > 0
    max_mw = system.units.max_mw[has_capacity]
    fuels, fuel_of_unit = np.unique(system.fuels.name[has_capacity], return_inverse=True)
    by_fuel_mw = np.bincount(fuel_of_unit, max_mw)
    order = np.argsort(-by_fuel_mw, kind="stable")
    parts = [f"{fuels[i]} {number(by_fuel_mw[i])}" for i in order[:MOST_NAMED]]
    if len(fuels) > MOST_NAMED:
        parts.append(f"others {number(by_fuel_mw[order[MOST_NAMED:]].sum())}")
    if len(fuels) == 1:
        parts = fuels.tolist()
    size = f"{counted(len(max_mw), 'unit')} of {number(max_mw.sum())} MW"
    return f"The fleet has {size} ({', '.join(parts)})."


def _plants(quantity: str, capacity_mw: float, intervals: Intervals) -> str:
    if not capacity_mw:
        return f"There is no {quantity}."
    size = f"{quantity.capitalize()} has {number(capacity_mw)} MW"
    summed_load_mw = sum(row["load_mw"] for row in intervals)
    if summed_load_mw <= 0:
        return f"{size}."
    share = sum(row[f"{quantity}_mw"] for row in intervals) / summed_load_mw
    return f"{size}, and could give {percent(share)} of the energy."


def _changes(series: Mapping[str, Series], days: set[date]) -> list[str]:
    """A sentence for each set of series that were changed alike."""
    by_change: dict[str, list[str]] = {}
    for name, one in series.items():
        if change := _change(one.origin, days):
            by_change.setdefault(change, []).append(name)
    sentences = []
    for change, names in by_change.items():
        named = [f"the {name}" for name in names]
        if len(names) > MOST_NAMED:
            named[2:] = [f"{len(names) - 2} more series"]
        subject, verb = listed(named), "were" if len(names) > 1 else "was"
        sentences.append(f"{subject[0].upper()}{subject[1:]} {verb} {change}.")
    return sentences or ["No series was rescaled or moved to other dates."]


def _change(origin: Origin, days: set[date]) -> str:
    parts = []
    if origin.speed_scale != 1:
        parts.append(f"made from wind speeds times {origin.speed_scale:g}")
    if origin.is_borrowed:
        parts.append("scaled from RTS-GMLC's")
    if not np.isclose(origin.scale, 1, rtol=1e-9):
        parts.append(f"multiplied by {origin.scale:,.4g}")
    if origin.year and {day.year for day in days} != {origin.year}:
        parts.append(_move(origin.year, days))
    return listed(parts) if parts else ""


def _move(year: int, days: set[date]) -> str:
    first, last = min(days).year, max(days).year
    text = f"moved from {year} to the same calendar days of {first}"
    if last > first:
        text += f" to {last}"
    if any((day.month, day.day) == (2, 29) for day in days) and not calendar.isleap(year):
        text += ", with 28 February repeated for the 29th"
    return text
