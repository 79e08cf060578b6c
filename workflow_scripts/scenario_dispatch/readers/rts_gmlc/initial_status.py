"""Reads Prescient's `initial_status.csv`, which has a column for each unit.

The first row gives the hours that the unit has been on, or minus the hours that it has been off.
A second row may give its output.
"""

import logging
from dataclasses import replace
from pathlib import Path

import numpy as np

from scenario_dispatch.data.system import Fleet, Units
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.files import read_text
from scenario_dispatch.readers.table import Table
from scenario_dispatch.readers.text import normalised

log = logging.getLogger(__name__)
HOURS_ROW = 0
OUTPUT_ROW = 1


def with_initial_status(fleet: Fleet, units: Units, path: Path) -> Fleet:
    """Add the slow units' initial state. A unit that is on is at least at its minimum output."""
    text = read_text(path)
    names = units.name.tolist()
    slow_units = np.flatnonzero(fleet.is_slow).tolist()
    if not slow_units:
        return fleet
    table = _find_table(text, path, names)
    if not 1 <= len(table) <= 3:
        raise StudyError(
            f"{path}: has {len(table)} rows under its headings. Give a column for each unit, with "
            "its hours on (or minus its hours off) in the first row and its MW in the second."
        )
    missing = [names[unit] for unit in slow_units if not table.has(names[unit])]
    if missing:
        log.warning(
            f"{path}: has no column for {missing[0]} ({len(missing)} such units in all), so the "
            "commitment chooses its state at the start of each window."
        )

    initial_hours = fleet.initial_hours.copy()
    initial_mw = fleet.initial_mw.copy()
    rows = np.arange(len(table))
    for unit in slow_units:
        name = names[unit]
        if not table.has(name):
            continue
        hours = table.required(name, rows == HOURS_ROW, signed=True)[HOURS_ROW]
        if hours == 0:
            raise table.error(
                HOURS_ROW, f"{name} has a status of 0. Give hours on, or minus hours off."
            )
        output_mw = units.min_mw[unit]
        if len(table) > OUTPUT_ROW:
            output_mw = table.optional(name, output_mw, rows == OUTPUT_ROW)[OUTPUT_ROW]
        initial_hours[unit] = np.sign(hours) * np.clip(abs(hours), 1, 10**6)
        if hours > 0:
            initial_mw[unit] = np.clip(output_mw, units.min_mw[unit], units.max_mw[unit])
    return replace(fleet, initial_hours=initial_hours, initial_mw=initial_mw)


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
