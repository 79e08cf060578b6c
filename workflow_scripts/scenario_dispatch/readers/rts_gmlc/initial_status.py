"""Reads Prescient's `initial_status.csv`, which has a column for each unit.

The first row gives the hours that the unit has been on, or minus the hours that it has been off.
A second row may give its output. A third, of reactive power, is of no use to a DC model.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from scenario_dispatch.data.system import Fleet, Units
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.files import read_text
from scenario_dispatch.readers.table import Table
from scenario_dispatch.readers.text import normalised
from scenario_dispatch.readers.unit_kinds import MOST_HOURS

HOURS_ROW = 0
OUTPUT_ROW = 1
ROUNDING_MW = 0.1


def with_initial_status(fleet: Fleet, units: Units, path: Path) -> Fleet:
    """Add the state of each thermal unit that the file names."""
    names = units.name.tolist()
    thermal_units = np.flatnonzero(fleet.is_thermal).tolist()
    if not thermal_units:
        return fleet
    table = _find_table(read_text(path), path, names)
    if not 1 <= len(table) <= 3:
        raise StudyError(
            f"{path}: has {len(table)} rows under its headings. Give a column for each unit, with "
            "its hours on (or minus its hours off) in the first row and its MW in the second."
        )
    initial_hours = fleet.initial_hours.copy()
    initial_mw = fleet.initial_mw.copy()
    for g in thermal_units:
        if not table.has(names[g]):
            continue
        hours = _hours(table, names[g])
        initial_hours[g] = np.sign(hours) * np.clip(abs(hours), 1, MOST_HOURS)
        initial_mw[g] = _output_mw(table, units, g, fleet.is_slow[g]) if hours > 0 else 0.0
    return replace(fleet, initial_hours=initial_hours, initial_mw=initial_mw)


def _hours(table: Table, name: str) -> float:
    hours = table.required(name, np.arange(len(table)) == HOURS_ROW, signed=True)[HOURS_ROW]
    if hours == 0:
        raise table.error(
            HOURS_ROW, f"{name} has a status of 0. Give hours on, or minus hours off."
        )
    return float(hours)


def _output_mw(table: Table, units: Units, g: int, is_slow: bool) -> float:
    """The output of a unit that is on. As in Prescient, it is its minimum unless it is given."""
    name, min_mw, max_mw = units.name[g], units.min_mw[g], units.max_mw[g]
    if len(table) <= OUTPUT_ROW:
        return float(min_mw)
    output_mw = table.optional(name, min_mw, np.arange(len(table)) == OUTPUT_ROW)[OUTPUT_ROW]
    least_mw = min_mw if is_slow else 0.0
    if not least_mw - ROUNDING_MW <= output_mw <= max_mw + ROUNDING_MW:
        raise table.error(
            OUTPUT_ROW,
            f"{name} is on at {output_mw:g} MW, but gen.csv allows it {min_mw:g} to {max_mw:g} MW. "
            "Correct its output, or give it negative hours if it is off.",
        )
    return float(np.clip(output_mw, least_mw, max_mw))


def _find_table(text: str, path: Path, unit_names: list[str]) -> Table:
    """The file has no fixed headings, so its header is found by the name of any unit."""
    normalised_text = normalised(text)
    for name in unit_names:
        if normalised(name) in normalised_text:
            try:
                return Table(text, str(path), [name])
            except StudyError:
                continue
    raise StudyError(
        f"{path}: names no unit of gen.csv. Use a 'GEN UID' as the heading of each column."
    )
