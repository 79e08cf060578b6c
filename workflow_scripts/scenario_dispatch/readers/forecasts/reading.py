"""Reads a forecast or a covariate once, and gives it at any lead on the study's scale and dates."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scenario_dispatch.data.day_before import first_lead
from scenario_dispatch.data.forecast import Actual, Forecast
from scenario_dispatch.data.reading_notes import HowRead, HowRow
from scenario_dispatch.data.series import Series, by_hour, side_by_side
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.calendar import covers_year, matched_series
from scenario_dispatch.readers.forecasts.archive import Archive
from scenario_dispatch.readers.forecasts.issued_rows import issued_rows, with_times_of_day
from scenario_dispatch.readers.forecasts.limits import Range
from scenario_dispatch.readers.forecasts.plain import Plain
from scenario_dispatch.readers.forecasts.sheet import ForecastSheet, read_sheet, require_same_keys
from scenario_dispatch.readers.metered.cells import Sheet
from scenario_dispatch.readers.metered.layout import Layouts
from scenario_dispatch.readers.metered.not_found import NoColumn, NotInSheet
from scenario_dispatch.readers.metered.readings import read_from_sheets, state_skipped
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.metered.sheets import list_files
from scenario_dispatch.readers.metered.time_columns import may_mean_saving
from scenario_dispatch.readers.metered.timestamps import date_orders
from scenario_dispatch.readers.settings import ForecastSettings, ValueColumns


class ForecastFile:
    """What its own settings and headings do not say is taken from how `actual` was read."""

    def __init__(
        self, actual: Actual, settings: ForecastSettings, sheet: Sheet | None = None
    ) -> None:
        """`sheet` is read in place of the files under `settings.path`."""
        self._actual = actual
        self._source = settings.path
        file_settings = _file_settings(actual, settings)
        self._states_unit = bool(file_settings.unit or settings.capacity_mw)
        self._states_zone = bool(file_settings.time_zone)
        if file_settings.keeps_unit:
            self._scale = 1.0
        elif settings.capacity_mw:
            self._scale = actual.capacity_mw / settings.capacity_mw
        else:
            self._scale = actual.series.origin.scale

        if sheet:
            groups = [[read_sheet(sheet, settings.values, Layouts(file_settings))]]
        else:
            groups = _read_files(settings, file_settings)
        allowed = Range.of(actual, self._scale, file_settings.keeps_unit)
        minutes = actual.series.interval_minutes
        self._parts = [_values_of(sheets, minutes, allowed, file_settings) for sheets in groups]
        self._keys = [key for sheets in groups for key in sheets[0].keys]
        self._column_rows = [_describe_columns(sheets[0]) for sheets in groups]
        first = self._parts[0]
        is_timed = isinstance(first, Archive) or file_settings.known_hours_ahead is not None
        self._is_measurement = settings.values.is_covariate and is_timed and first.longest_lead <= 1

    def a_day_ahead(self, decided_at_hour: int) -> tuple[Forecast, Forecast]:
        """What is known of each hour when its day is decided, and when the day before is.

        Where the second has no value, it holds the first's, so that a user's model has a history to
        learn from. Its leads still say that this came too late.
        """
        next_day = self._by_hour(first_lead(decided_at_hour))
        later = self._by_hour(first_lead(decided_at_hour, is_look_ahead=True))
        is_absent = np.isnan(later.series.values_mw).any(axis=1, keepdims=True)
        values_mw = np.where(is_absent, next_day.series.values_mw, later.series.values_mw)
        return next_day, replace(later, series=replace(later.series, values_mw=values_mw))

    def at_lead(self, lead: int, decides_daily: bool = False) -> Forecast:
        at_lead = None if self._is_measurement else lead
        known = [part.known_at(at_lead, decides_daily) for part in self._parts]
        series = side_by_side([one.series for one in known], self._source)
        leads = side_by_side(
            [replace(one.series, values_mw=one.longest_leads[:, None]) for one in known],
            self._source,
        )
        how = [*self._column_rows, *(row for row in series.how.rows() if row[0] != "column")]
        series = replace(series.scaled(self._scale), how=HowRead.of(how))
        probabilities = np.array([key for key in self._keys if isinstance(key, float)])
        if isinstance(self._keys[0], str):
            # The i-th lowest of n members is the quantile i / (n + 1).
            probabilities = np.arange(1, len(self._keys) + 1) / (len(self._keys) + 1)
            series = replace(series, values_mw=np.sort(series.values_mw, axis=1))
        if probabilities.tolist() == [0.5]:  # a lone median is a point forecast
            probabilities = np.zeros(0)

        year = self._actual.series.origin.year
        if year and covers_year(series, year):
            series, leads = self._matched(series, year), self._matched(leads, year)
        return Forecast(
            series=series,
            probabilities=probabilities,
            quantity=self._actual.quantity,
            source=self._source,
            longest_leads=np.fmin.reduce(leads.values_mw, axis=1),
            usual_ages=np.max([one.usual_ages for one in known], axis=0),
            has_issue_times=all(isinstance(part, Archive) for part in self._parts),
            is_measurement=self._is_measurement,
            states_unit=self._states_unit,
            states_zone=self._states_zone,
            decides_daily=decides_daily,
        )

    def _by_hour(self, lead_hours: int) -> Forecast:
        """Choose each interval's issue for a day that is decided at once, and take hourly means."""
        minutes = self._actual.series.interval_minutes
        per_hour = 60 // minutes
        forecast = self.at_lead((lead_hours - 1) * per_hour + 1, decides_daily=True)
        # How many intervals before its hour starts each value was known.
        ahead = by_hour(forecast.longest_leads, minutes) - 1 - np.arange(per_hour)
        if not (forecast.has_issue_times or forecast.is_measurement):
            ahead = ahead[:, :1]  # `known_hours_ahead` counts from the start of the hour
        return replace(
            forecast,
            series=forecast.series.hourly(),
            longest_leads=ahead.min(axis=1) // per_hour + 1,
            usual_ages=(forecast.usual_ages - 1) // per_hour + 1,
        )

    def _matched(self, series: Series, year: int) -> Series:
        matched, _, _ = matched_series(series, self._actual.series, year, self._source)
        return matched


def _file_settings(actual: Actual, settings: ForecastSettings) -> FileSettings:
    own = FileSettings(
        settings.key, is_forecast=True, row_key=settings.values.row_key, **settings.file_options
    )
    unit = next((value for item, value, _ in actual.series.how.rows() if item == "unit"), "MW")
    return replace(own, inherited={"unit": (unit, f"as the {actual.quantity}"), **own.inherited})


def _read_files(
    settings: ForecastSettings, file_settings: FileSettings
) -> list[list[ForecastSheet]]:
    """The sheets in one group, or in one for each quantile if no sheet has all the quantiles."""
    files = list_files(settings.path, settings.key)
    layouts = Layouts(file_settings)

    def read(wanted: ValueColumns) -> tuple[list[ForecastSheet], list[NotInSheet]]:
        return read_from_sheets(files, settings.key, lambda one: read_sheet(one, wanted, layouts))

    quantiles = settings.values.quantiles
    try:
        sheets, skipped = read(settings.values)
    except NotInSheet:
        if isinstance(quantiles, str) or len(quantiles) < 2:
            raise
        return [
            read(ValueColumns(quantiles={p: quantiles[p]}))[0] for p in sorted(quantiles, key=float)
        ]
    # Without issue times, what a skipped file holds is a gap, which no window may have.
    lacking = [cause for cause in skipped if isinstance(cause, NoColumn)]
    if lacking and any(sheet.issue for sheet in sheets):
        raise StudyError(
            f"{lacking[0]} Without that file, older issues would take the place of its own. If it "
            f"is no part of the archive, give `{settings.key}.path` a pattern that leaves it out."
        )
    state_skipped(skipped, settings.key)
    return [sheets]


def _values_of(
    sheets: Sequence[ForecastSheet], interval_minutes: int, allowed: Range, settings: FileSettings
) -> Archive | Plain:
    require_same_keys(sheets)
    allowed = allowed.for_sheets(sheets)
    # A sheet's two columns of dates have their day and month in the same order.
    shown_by_issues = [one.issue.timestamps.date_order() if one.issue else None for one in sheets]
    timestamps = [one.columns[0].timestamps for one in sheets]
    orders = [
        order or of_issues
        for order, of_issues in zip(date_orders(timestamps), shown_by_issues, strict=True)
    ]
    without_issue = [
        sheet
        for sheet, order in zip(sheets, orders, strict=True)
        if sheet.issue is None or _is_time_of_saving(sheet, order, settings)
    ]
    if len(without_issue) == len(sheets):
        return Plain(sheets, orders, interval_minutes, allowed, settings)
    if without_issue:
        other = next(one for one in sheets if not any(one is two for two in without_issue))
        raise StudyError(
            f"{settings.key}: {without_issue[0].source} does not say when its values were issued, "
            f"and {other.source} does. Give every file that column, or leave one of them out."
        )
    parts = [issued_rows(*pair, settings) for pair in zip(sheets, orders, strict=True)]
    return Archive(sheets, with_times_of_day(sheets, parts, settings), interval_minutes, allowed)


def _is_time_of_saving(
    sheet: ForecastSheet, date_order: str | None, settings: FileSettings
) -> bool:
    """Whether a column such as `created` holds one time, which is after all that is forecast."""
    issue = sheet.issue
    if (
        issue is None
        or settings.issued
        or sheet.horizons
        or not may_mean_saving(issue.stamp.heading)
    ):
        return False
    saved = issue.timestamps.local_seconds(date_order)
    last = sheet.columns[0].timestamps.local_seconds(date_order).max()
    return bool(not np.ptp(saved) and saved[0] > last)


def _describe_columns(sheet: ForecastSheet) -> HowRow:
    """One row for the user, also if there are fifty members."""
    names = list(dict.fromkeys(column.name for column in sheet.columns))
    first = sheet.keys[0]
    if first is None:
        return "column", names[0], sheet.origin
    if isinstance(first, str):
        shown = names if len(names) <= 2 else [names[0], "…", names[-1]]
        return "column", f"{len(sheet.keys)} members: {', '.join(shown)}", sheet.origin
    percentages = [f"{100 * float(key or 0):g}%" for key in sheet.keys]
    if len(names) < len(sheet.keys):
        return "column", f"{names[0]}, for {', '.join(percentages)}", sheet.origin
    pairs = zip(percentages, names, strict=True)
    return (
        "column",
        ", ".join(f"{percentage} is {name}" for percentage, name in pairs),
        sheet.origin,
    )
