"""Reads one quantity from all its files, and decides their unit and their clock."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.common.progress import progress
from scenario_dispatch.data.reading_notes import FROM_HEADING, OWN_UNIT, HowRow
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.cells import Sheet
from scenario_dispatch.readers.metered.clock import Clock, LocalRows, Readings
from scenario_dispatch.readers.metered.columns import ColumnReader, SheetColumn
from scenario_dispatch.readers.metered.counted_hours import with_counted_hours
from scenario_dispatch.readers.metered.day_rows import with_row_per_time
from scenario_dispatch.readers.metered.header import Column
from scenario_dispatch.readers.metered.labels import MW_PER_UNIT
from scenario_dispatch.readers.metered.layout import Layouts
from scenario_dispatch.readers.metered.not_found import NoRow, NotInSheet
from scenario_dispatch.readers.metered.path_columns import with_partitions
from scenario_dispatch.readers.metered.settings import DEFAULT, Choice, FileSettings
from scenario_dispatch.readers.metered.sheets import read_sheets
from scenario_dispatch.readers.metered.steps import usual_step_seconds
from scenario_dispatch.readers.metered.timestamps import date_orders
from scenario_dispatch.readers.metered.zone_choice import choose_zone
from scenario_dispatch.readers.metered.zones import DAY, HOUR

log = logging.getLogger(__name__)
T = TypeVar("T")
ONLY_NUMBERS = "the only one with numbers"


def read_column(files: Sequence[Path], column: Column, settings: FileSettings) -> list[Readings]:
    """The readings of each sheet that has the column, split wherever their step changes."""
    layouts = Layouts(settings)

    def read(sheet: Sheet) -> SheetColumn:
        sheet = with_partitions(with_row_per_time(sheet), settings)
        return ColumnReader(sheet, layouts).read(column)

    found, skipped = read_from_sheets(files, settings.key, read)
    state_skipped(skipped, settings.key)
    orders = date_orders([one.timestamps for one in found])
    column_origin = ONLY_NUMBERS if column is None else f"{settings.key}.column"
    parts = []
    for one, date_order in zip(found, orders, strict=True):
        parts += to_readings(one, date_order, settings, column_origin)
    return parts


def read_from_sheets(
    files: Sequence[Path], key: str, read: Callable[[Sheet], T]
) -> tuple[list[T], list[NotInSheet]]:
    """Also return why each skipped file was. It is an error if no file has the column."""

    def most_specific(errors: list[NotInSheet]) -> NotInSheet:
        """An error that names a setting says more than one about a sheet without dates."""
        return next((error for error in errors if str(error).startswith(key)), errors[0])

    found: list[T] = []
    skipped_files: list[NotInSheet] = []
    for file in progress(files, f"{key} files"):
        in_file = []
        skipped_sheets = []
        for sheet in read_sheets(file):
            try:
                in_file.append(read(sheet))
            except NotInSheet as error:
                skipped_sheets.append(error)
        found += in_file
        # A workbook's other sheets hold notes, charts and other quantities, and need no warning.
        if skipped_sheets and not in_file:
            skipped_files.append(most_specific(skipped_sheets))

    if not found and skipped_files:
        raise most_specific(skipped_files)
    if not found:
        raise StudyError(f"{files[0]}: holds no table. Fetch it again.")
    return found, skipped_files


def state_skipped(causes: Sequence[NotInSheet], key: str) -> None:
    for cause in causes:
        if not isinstance(cause, NoRow):
            log.warning(f"A file under {key}.path is skipped. {cause}")


def to_readings(
    column: SheetColumn, date_order: str | None, settings: FileSettings, column_origin: str
) -> list[Readings]:
    rows, clock, zone_choice = rows_and_clock(column, date_order, settings)
    edge = choose_edge(column, settings)
    if edge.origin == DEFAULT:
        _require_days_from_midnight(rows, settings)
    parts = clock.readings(rows, marks_end=edge.value == "end")

    unit = choose_unit(column, settings)
    how = [
        ("column", column.name, column_origin),
        ("time", column.stamp.name, column.stamp.origin),
        *how_rows(unit, zone_choice, edge, settings),
    ]
    return [
        replace(
            part,
            unreadable=column.unreadable,
            to_mw=float(to_mw(unit.value, part.step_seconds or HOUR)),
            how=how,
        )
        for part in parts
    ]


def rows_and_clock(
    column: SheetColumn, date_order: str | None, settings: FileSettings
) -> tuple[LocalRows, Clock, Choice]:
    """The rows with their times as written, their clock, and how that is described to the user."""
    timestamps = column.timestamps
    rows = LocalRows(
        source=timestamps.source,
        lines=timestamps.lines,
        local_seconds=timestamps.local_seconds(date_order),
        offset_seconds=timestamps.offset_seconds,
        values=column.values,
        repeat_flags=column.repeat_flags,
    )
    zone, zone_choice = choose_zone(column, rows, settings)
    clock = Clock(zone, settings.utc_offset, f"{settings.key}.time_zone")
    if timestamps.counts_hours:
        rows = with_counted_hours(rows, timestamps.seconds_since_midnight, clock)
    return rows, clock, zone_choice


def how_rows(unit: Choice, zone: Choice, edge: Choice, settings: FileSettings) -> list[HowRow]:
    selection = _describe_selection(settings)
    return [
        ("unit", unit.value, unit.origin),
        ("clock", zone.value, zone.origin),
        ("timestamps", f"{edge.value} of the interval", edge.origin),
        ("rows", selection.value, selection.origin),
    ]


def choose_unit(column: SheetColumn, settings: FileSettings) -> Choice:
    if settings.keeps_unit:
        return Choice(OWN_UNIT, f"{settings.key}.of is not set")
    source = column.timestamps.source
    if len(column.units) > 1 and settings.unit is None:
        raise StudyError(
            f"{settings.key}.unit: in {source}, {column.name} names "
            f"{' and '.join(column.units)}. Say which it is."
        )
    in_file = Choice(column.units[0], FROM_HEADING) if len(column.units) == 1 else None
    return settings.choose("unit", in_file, source) or Choice("MW", DEFAULT)


def to_mw(unit: str, step_seconds: int | Ints) -> float | Floats:
    """The factor that converts the unit to MW. An energy is that of one step."""
    if unit == OWN_UNIT:
        return 1.0
    if not unit.endswith("h"):
        return MW_PER_UNIT[unit]
    steps_per_hour = HOUR / step_seconds
    return MW_PER_UNIT[unit] * steps_per_hour


def _describe_selection(settings: FileSettings) -> Choice:
    if not settings.where:
        return Choice("all", DEFAULT)
    conditions = ", ".join(f"{name} is {value}" for name, value in settings.where.items())
    return Choice(f"those where {conditions}", f"{settings.key}.where")


def choose_edge(column: SheetColumn, settings: FileSettings) -> Choice:
    """Decide whether each timestamp marks the `start` or the `end` of its interval."""
    source = column.timestamps.source
    if column.edge == "range":
        if settings.timestamps == "end":
            log.warning(
                f"`{settings.key}.timestamps` is end, but {source} gives each interval's "
                "start too, and that is used."
            )
        return Choice("start", "the timestamps")

    in_file = None
    if column.edge is not None:
        in_file = Choice(column.edge, FROM_HEADING)
    elif column.timestamps.seconds_since_midnight.max() > DAY:
        in_file = Choice("end", "its hour 25")
    if choice := settings.choose("timestamps", in_file, source):
        return choice
    # Without leading zeros, midnight starts with ":0" or is empty.
    starts = {clock.lstrip("0")[:2] for clock in column.timestamps.clocks.cells}
    if "24" in starts and not starts & {"", ":0"}:
        raise _may_be_ends(source, "has 24:00 but no 00:00", settings)
    return Choice("start", DEFAULT)


def _require_days_from_midnight(rows: LocalRows, settings: FileSettings) -> None:
    seconds = rows.local_seconds
    step_seconds = usual_step_seconds(seconds[np.isfinite(rows.values)])
    if step_seconds >= 60 and seconds.min() % DAY == step_seconds and seconds.max() % DAY == 0:
        hours, minutes = divmod(step_seconds // 60, 60)
        evidence = f"starts at {hours:02}:{minutes:02} and ends at midnight"
        raise _may_be_ends(rows.source, evidence, settings)


def _may_be_ends(source: str, evidence: str, settings: FileSettings) -> StudyError:
    return StudyError(
        f"{settings.key}.timestamps: {source} {evidence}, as if each timestamp marked the end of "
        "its interval. Set this to end, or to start if that is right."
    )
