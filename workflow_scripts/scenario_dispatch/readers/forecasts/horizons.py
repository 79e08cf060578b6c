"""Reads a column of horizons, which are hours unless the file names another unit."""

import re

import numpy as np

from scenario_dispatch.common.arrays import Bools, Ints
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.metered.cells import Cell, Sheet, text_of
from scenario_dispatch.readers.metered.coded import Coded
from scenario_dispatch.readers.metered.labels import words_of
from scenario_dispatch.readers.metered.zones import DAY, HOUR

MAX_DAYS_AHEAD = 1000
_SECONDS = {"seconds": 1, "minutes": 60, "hours": HOUR, "days": DAY}
_SPELLINGS = {
    "seconds": ("s", "sec", "secs", "second", "seconds"),
    "minutes": ("min", "mins", "minute", "minutes"),
    "hours": ("h", "hr", "hrs", "hour", "hours"),
    "days": ("d", "day", "days"),
}
_WITH_UNIT = re.compile(r"(.*\d) ?([a-z]+)")
# As pandas, xarray and spreadsheets write a length of time.
_DURATION = re.compile(r"(?:(-?\d+) days?,? ?\+?)?(\d+):(\d\d)(?::(\d\d)(?:\.\d+)?)?")


def horizon_unit(heading: str, source: str) -> str | None:
    """The unit that the heading ends in, as `lead_minutes` does. `day_ahead_step` names none."""
    last_word = words_of(heading).removesuffix(" ahead").rpartition(" ")[2]
    if last_word in ("steps", "periods", "intervals"):
        raise StudyError(
            f"{source}: its `horizon`, {heading!r}, counts {last_word}, whose length is not known. "
            "Give it in hours or minutes, and end its heading with that unit, as in "
            "horizon_minutes."
        )
    return _unit_named(last_word)


def horizon_seconds(
    sheet: Sheet, horizons: Coded, unit: str, lines: Ints, is_needed: Bools
) -> Ints:
    """Each row's horizon. It is 0 where a row that is not needed has none."""
    seconds = np.array([_parse(sheet, cell, unit) for cell in horizons.cells])[horizons.index]
    is_valid = np.abs(seconds) <= MAX_DAYS_AHEAD * DAY
    if (is_needed & ~is_valid).any():
        row = first_true(is_needed & ~is_valid)
        text = text_of(horizons.cells[horizons.index[row]])
        cause = "is not a number" if np.isnan(seconds[row]) else f"is years, if it is in {unit}"
        raise StudyError(
            f"{sheet.source}, row {lines[row]}: the horizon {text[:40]!r} {cause}. Give the {unit} "
            "after the issue, such as 6 or 0.25."
        )
    return np.asarray(np.rint(np.where(is_valid, seconds, 0)), np.int64)


def _unit_named(word: str) -> str | None:
    return next((unit for unit, words in _SPELLINGS.items() if word in words), None)


def _parse(sheet: Sheet, cell: Cell, unit: str) -> float:
    text = text_of(cell).lower()
    if match := _DURATION.fullmatch(text):
        days, hours, minutes, seconds = (int(part or 0) for part in match.groups())
        return days * DAY + hours * HOUR + minutes * 60 + seconds
    if (match := _WITH_UNIT.fullmatch(text)) and (named := _unit_named(match[2])):
        return sheet.number(match[1]) * _SECONDS[named]
    return sheet.number(cell) * _SECONDS[unit]
