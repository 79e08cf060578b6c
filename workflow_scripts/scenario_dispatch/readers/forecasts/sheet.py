"""Reads one sheet of forecasts, in any layout, into a column for each quantile or member."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.common.words import counted
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.forecasts.file_names import with_issue_from_name
from scenario_dispatch.readers.forecasts.horizons import horizon_seconds, horizon_unit
from scenario_dispatch.readers.forecasts.layouts import Found, Key, describe, find_values
from scenario_dispatch.readers.forecasts.long_rows import join_rows
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.metered.cells import Sheet
from scenario_dispatch.readers.metered.columns import ColumnReader, SheetColumn
from scenario_dispatch.readers.metered.layout import Layouts
from scenario_dispatch.readers.metered.path_columns import with_partitions
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.metered.sheet_rows import SheetRows
from scenario_dispatch.readers.metered.time_columns import means_only_issue_time
from scenario_dispatch.readers.settings import ValueColumns


@dataclass(frozen=True)
class Horizons:
    seconds: Ints  # (rows,) after the issue
    name: str  # the column and its unit, for the user
    has_unit: bool  # its heading or its cells name one


@dataclass(frozen=True)
class ForecastSheet:
    keys: list[Key]  # sorted
    columns: list[SheetColumn]  # for each key; they differ in their values, not in their times
    origin: str  # the setting that named the columns
    issue: SheetColumn | None  # the same rows, with the times of their issue
    horizons: Horizons | None  # if it is set, `columns` have the times of issue too

    @property
    def source(self) -> str:
        return self.columns[0].timestamps.source

    def values(self) -> Floats:
        return np.column_stack([column.values for column in self.columns])

    def is_given(self) -> Bools:
        """(rows, keys) whether a cell was meant as a value, even if it cannot be read."""
        is_given = ~np.isnan(self.values())
        for i, column in enumerate(self.columns):
            if column.unreadable:
                is_given[:, i] |= np.isin(column.timestamps.lines, list(column.unreadable))
        return is_given


def read_sheet(sheet: Sheet, wanted: ValueColumns, layouts: Layouts) -> ForecastSheet:
    settings = layouts.settings
    sheet = with_partitions(with_issue_from_name(sheet, settings), settings)
    reader = ColumnReader(sheet, layouts)
    found = find_values(reader, wanted, settings.key, sheet.source)
    if found.key_column is None:
        rows = reader.rows(found.positions)
        keys = found.keys
        columns = reader.columns(rows, found.positions)
    else:
        joined = join_rows(
            reader.rows(found.positions, [found.key_column]), found.key_column, wanted.has_members
        )
        rows, keys = joined.rows, joined.keys
        columns = [
            replace(column, timestamps=replace(column.timestamps, lines=joined.lines[:, i]))
            for i, column in enumerate(reader.columns(rows, found.positions * len(keys)))
        ]
    _require_one_series(reader, rows, found, settings)
    if reader.layout.issue is None and settings.issued is None:
        _refuse_unread_issue(reader, sheet.source, settings.key)

    order = sorted(range(len(keys)), key=lambda i: keys[i] or 0)
    result = ForecastSheet(
        keys=[keys[i] for i in order],
        columns=[columns[i] for i in order],
        origin=found.origin,
        issue=_issue(reader, rows, columns[0]),
        horizons=_horizons(sheet, reader, rows),
    )
    if wanted.has_members:
        _require_every_member(result)
    return result


def require_same_keys(sheets: Sequence[ForecastSheet]) -> None:
    for sheet in sheets[1:]:
        for having, lacking in ((sheets[0], sheet), (sheet, sheets[0])):
            if absent := [key for key in having.keys if key not in lacking.keys]:
                raise StudyError(
                    f"{lacking.source}, row {lacking.columns[0].timestamps.lines[0]}: lacks "
                    f"{describe(absent[0])}, which {having.source} has. Give every file the same, "
                    "or name only those that all files have."
                )


def _issue(reader: ColumnReader, rows: SheetRows, column: SheetColumn) -> SheetColumn | None:
    stamp = reader.layout.issue
    if stamp is None:
        return None
    return replace(column, timestamps=rows.issued or rows.timestamps, stamp=stamp, edge=None)


def _horizons(sheet: Sheet, reader: ColumnReader, rows: SheetRows) -> Horizons | None:
    position = reader.layout.horizon_column
    if position is None or rows.horizon is None:
        return None
    named = horizon_unit(reader.layout.header.at(position), sheet.source)
    unit = named or "hours"
    has_unit = named is not None or np.isnan(sheet.number(rows.horizon.cells[0]))
    has_value = np.asarray(~np.isnan(rows.values).all(axis=1))
    seconds = horizon_seconds(sheet, rows.horizon, unit, rows.timestamps.lines, has_value)
    return Horizons(seconds, f"{reader.name_of(position)}, in {unit} after the issue", has_unit)


def _require_one_series(
    reader: ColumnReader, rows: SheetRows, found: Found, settings: FileSettings
) -> None:
    """Ask for a setting if many times have several values, as with a row for each site."""
    if not rows.has_many_conflicts():
        return
    key, source = settings.key, rows.timestamps.source
    used = found.positions if found.key_column is None else [*found.positions, found.key_column]
    hint = reader.where_hint(used)
    if reader.layout.issue is None:
        raise StudyError(
            f"{key}: {source} has several rows for each time. If they are issues, name the column "
            f"that says when each was published under `{key}.issued`. If they are quantiles, name "
            f"`probability` and `value`. {hint}".strip()
        )
    if hint:
        raise StudyError(f"{key}.where: {source} has several rows for each issue and time. {hint}")


def _refuse_unread_issue(reader: ColumnReader, source: str, key: str) -> None:
    for position in reader.layout.other_columns:
        if means_only_issue_time(reader.layout.header.at(position)):
            raise StudyError(
                f"{key}.issued: in {source}, {reader.name_of(position)} seems to say when each "
                "value was issued, but it cannot be read as dates and times. Write each as "
                "2024-02-01 06:00, or set this to false."
            )


def _require_every_member(sheet: ForecastSheet) -> None:
    """A member's rank gives its probability, so the ensemble must keep its size."""
    is_given = sheet.is_given()
    is_partial = np.asarray(is_given.any(axis=1) & ~is_given.all(axis=1))
    if is_partial.any():
        row = first_true(is_partial)
        absent = first_true(~is_given[row])
        raise StudyError(
            f"{sheet.source}, row {sheet.columns[absent].timestamps.lines[row]}: has no value for "
            f"{describe(sheet.keys[absent])}. Members must not come and go, but one is absent at "
            f"{counted(int(is_partial.sum()), 'time')} in all. Fill them in, or keep only those "
            "that every time has."
        )
