"""Prescient's `initial_status.csv`: a column for each unit, with its hours and then its output."""

import logging
from dataclasses import replace
from pathlib import Path

import numpy as np

from scenario_dispatch.data.system import Fleet, Units
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.table import Table, key, read_bytes
from scenario_dispatch.readers.text import decode

log = logging.getLogger(__name__)


def with_initial_status(fleet: Fleet, units: Units, path: Path) -> Fleet:
    """Positive hours are hours on. A unit that is on, with no output given, is at its minimum."""
    text, names = decode(read_bytes(path), str(path)), units.name.tolist()
    slow = [names[g] for g in np.flatnonzero(fleet.is_slow)]
    if not slow:
        return fleet
    table = _table(text, path, names)
    if not 1 <= len(table) <= 3:
        raise StudyError(
            f"{path}: has {len(table)} rows under its headings. Give a column for each unit, with "
            "its hours on (or minus its hours off) in the first row and its MW in the second."
        )
    if missing := [name for name in slow if not table.has(name)]:
        log.warning(
            f"{path}: has no column for {missing[0]} ({len(missing)} such units in all), so it "
            "begins each window as suits the day."
        )
    hours, output_mw = fleet.initial_hours.copy(), fleet.initial_mw.copy()
    for g in (names.index(name) for name in slow if table.has(name)):
        status = table.required(names[g], np.arange(len(table)) == 0, signed=True)[0]
        if status == 0:
            raise table.error(
                0, f"{names[g]} has a status of 0. Give hours on, or minus hours off."
            )
        given_mw = table.optional(names[g], units.min_mw[g], np.arange(len(table)) == 1)[1:2]
        hours[g] = np.sign(status) * np.clip(abs(status), 1, 10**6)
        if status > 0:
            output_mw[g] = min(given_mw.max(initial=units.min_mw[g]), units.max_mw[g])
    return replace(fleet, initial_hours=hours, initial_mw=output_mw)


def _table(text: str, path: Path, names: list[str]) -> Table:
    plain = key(text)
    for name in (name for name in names if key(name) in plain):
        try:
            return Table(text, str(path), [name])
        except StudyError:
            continue
    raise StudyError(f"{path}: names no unit of gen.csv. Head each column with a 'GEN UID'.")
