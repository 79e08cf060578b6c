"""Which of a sheet's columns give each value's time and its issue, and which are left."""

import re
from collections import deque
from dataclasses import dataclass, replace

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.cells import Cells, Sheet, cell_at, text_at
from scenario_dispatch.readers.metered.dated_columns import dated_columns
from scenario_dispatch.readers.metered.head import Head, first_rows
from scenario_dispatch.readers.metered.header import Header
from scenario_dispatch.readers.metered.labels import edge_in, words_of
from scenario_dispatch.readers.metered.not_found import not_one_column
from scenario_dispatch.readers.metered.patterns import TIME_OF_DAY
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.metered.stamps import Stamp, StampFinder
from scenario_dispatch.readers.metered.time_columns import (
    Chosen,
    TimeColumn,
    choose_by_headings,
    choose_issue,
    choose_origin,
    column_name,
    require_no_other_time,
)

_REPEAT_FLAG_HEADING = re.compile(r"repeat|duplicate|ambiguous|dst|daylight|summer ?time|\bfold\b")


@dataclass(frozen=True)
class Layout:
    """Columns are positions from 0."""

    head: Head
    time: Stamp  # with a horizon, that of the issue, from which the horizon counts
    issue: Stamp | None
    horizon_column: int | None
    repeat_flag_column: int | None  # it tells the two autumn hours apart
    time_columns: set[int]  # all that are read for the times
    other_columns: list[int]  # those that hold no times

    @classmethod
    def of(cls, sheet: Sheet, head: Head, settings: FileSettings) -> "Layout":
        dated = dated_columns(head, settings)
        undated = [i for i in range(head.width) if all(i != one.position for one in dated)]
        horizon = _horizon_column(head, undated, sheet.source, settings)
        horizons = [] if horizon is None else [horizon]
        of_value, of_issue = _choose_times(head, dated, sheet.source, settings)

        row_key = settings.row_key
        keys = head.header.matches(row_key, range(head.width), head.width) if row_key else []
        finder = StampFinder(
            f"{sheet.source}, row {head.first_line}",
            head.header,
            [cells for cells in head.sample if head.has_timestamp(cells, dated[0].position)],
            head.width,
            dated,
            [*keys, *horizons],
            settings.is_forecast,
        )
        issue = finder.of_issue(*of_issue, of_value is None) if of_issue else None
        time = finder.of_value(*of_value, issue) if of_value else issue
        assert time
        time_columns = {*time.columns, *(issue.columns if issue else ()), *horizons}
        others = [i for i in undated if i not in time_columns]
        return cls(head, time, issue, horizon, _repeat_flag_column(head), time_columns, others)

    @property
    def header(self) -> Header:
        return self.head.header

    def edge(self) -> str | None:
        """Which edge of its interval a timestamp marks: `start`, `end`, or `range` for both."""
        if self.horizon_column is not None:
            return None
        if self.time.time_column is None:
            position = self.time.date_column
            match = self.head.timestamp(cell_at(self.head.sample[0], position))
        else:
            position = self.time.time_column
            match = TIME_OF_DAY.fullmatch(text_at(self.head.sample[0], position))
        if match and match["end"]:
            return "range"
        return edge_in(self.header.at(position))


class Layouts:
    """Finds the layouts of many sheets. Those that start alike share one, as if they were joined.

    That matters where a folder has a file for each issue.
    """

    def __init__(self, settings: FileSettings) -> None:
        self.settings = settings
        self._recent: deque[Layout] = deque(maxlen=4)  # the files of midnight may lack a time

    def of(self, sheet: Sheet) -> Layout:
        rows = first_rows(sheet)
        for layout in self._recent:
            head, start = layout.head, len(layout.head.above)
            sample = [cells for _, cells in rows[start:]]
            has_same_header = rows[:start] == head.above and sample
            if has_same_header and _form(layout, sample[0]) == _form(layout, head.sample[0]):
                return replace(layout, head=replace(head, first_line=rows[start][0], sample=sample))
        layout = Layout.of(sheet, Head.of(sheet, rows), self.settings)
        if layout.head.above and not layout.head.has_numeric_dates:
            self._recent.append(layout)
        return layout


def _form(layout: Layout, cells: Cells) -> list[str]:
    """How a row writes its times, whatever their digits."""
    positions = (i for i in range(layout.head.width) if i not in layout.other_columns)
    return [re.sub(r"\d+", "0", text_at(cells, position)) for position in positions]


def _choose_times(
    head: Head, columns: list[TimeColumn], source: str, settings: FileSettings
) -> tuple[Chosen | None, Chosen | None]:
    """The column of the time that each value is for, and that of the time of its issue."""

    def named_by(setting: str, name: str | int, among: list[TimeColumn]) -> Chosen:
        by_position = {column.position: column for column in among}
        found = head.header.matches(name, by_position, head.width)
        if len(found) == 1:
            return Chosen(by_position[found[0]], f"{settings.key}.{setting}")
        raise not_one_column(
            f"{settings.key}.{setting}: {source}",
            len(found),
            f"of dates for {name!r}. Give the heading or the position of one of these: "
            f"{'; '.join(column.name for column in among)}.",
        )

    issue = named_by("issued", settings.issued, columns) if settings.issued else None
    if settings.horizon is not None:
        return None, issue or choose_origin(columns, source, settings)
    others = [column for column in columns if not issue or column is not issue.column]
    if not others:
        raise StudyError(
            f"{settings.key}.issued: names the only column of times in {source}. Add one with "
            "the time that each value is for, or name its hours ahead under `horizon`."
        )
    if settings.time is not None:
        time = named_by("time", settings.time, others)
    elif len(others) > 1:
        time = Chosen(choose_by_headings(others, source, settings), "the headings")
    else:
        origin = issue.origin if issue else "the only column of times"
        time = Chosen(choose_by_headings(others, source, settings), origin)
    if settings.is_forecast and settings.issued is None:
        rest = [one for one in others if one is not time.column]
        issue = choose_issue(rest, source, settings)
        if issue is None:
            require_no_other_time(time.column, rest, source, settings)
    return time, issue


def _horizon_column(
    head: Head, among: list[int], source: str, settings: FileSettings
) -> int | None:
    if settings.horizon is None:
        return None
    found = head.header.matches(settings.horizon, among, head.width)
    if len(found) == 1:
        return found[0]
    raise not_one_column(
        f"{settings.key}.horizon: {source}",
        len(found),
        f"for {settings.horizon!r}. Give the heading or the position of one of these: "
        f"{'; '.join(column_name(head.header.at(i), i) for i in among)}.",
    )


def _repeat_flag_column(head: Head) -> int | None:
    for i in range(head.width):
        is_named = _REPEAT_FLAG_HEADING.search(words_of(head.header.at(i)))
        if is_named and len({text_at(cells, i) for cells in head.sample}) <= 3:
            return i
    return None
