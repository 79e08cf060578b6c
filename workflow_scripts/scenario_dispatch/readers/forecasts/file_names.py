"""Takes the time of issue from a file's name, or from the folders of a partitioned data set."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice
from urllib.parse import unquote

import pandas as pd

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.cells import HEAD_ROWS, Cells, Row, Sheet, text_of
from scenario_dispatch.readers.metered.labels import zone_in
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.metered.time_columns import means_issue_time
from scenario_dispatch.readers.metered.timestamps import TIMESTAMP
from scenario_dispatch.readers.text import normalised

FILE_NAME = "file name"
_TIME_IN_NAME = re.compile(
    r"""
    (?<!\d) (?P<year>(?:19|20)\d\d) [-_.]? (?P<month>[01]\d) [-_.]? (?P<day>[0-3]\d)
    (?:
        [-_. ]? t? (?P<hour>[0-2]\d | \d(?=[-_ ]?[ap]m))
        (?: (?P<separator>[-_.:h]?) (?P<minute>[0-5]\d) (?: (?P=separator) (?P<second>[0-5]\d) )? )?
    )?
    (?![\d:])
    (?: [-_ ]? (?P<am_pm>[ap]m) (?![a-z]) )?
    (?:
        [-_ ]? (?:utc|gmt) (?P<from_utc>[+-]\d\d?(?::?\d\d)?) (?!\d)
        | [-_ ]? (?P<utc>z|utc|gmt) (?![a-z])
        | (?P<offset>\+[01]\d:?(?:00|30|45) | -[01]\d:(?:00|30))
    )?
    """,
    re.IGNORECASE | re.VERBOSE,
)
_OFFSET_OR_END = re.compile(r"-[01]\d[03]0(?!\d)")  # T0000-0600 may also be a range of times


def with_issue_from_path(sheet: Sheet, settings: FileSettings) -> Sheet:
    """Add the columns that the sheet's path holds, if they give its time of issue."""
    *folders, name = re.split(r"[/\\]|, member ", sheet.source.partition(", sheet ")[0])
    if settings.issued == FILE_NAME:
        issued = _time_in_name(name, sheet.source, settings)
        return _with_columns(sheet, {FILE_NAME: issued}, settings)

    # pandas and Spark move a partition's column into the name of its folder: issued=2024020106.
    pairs = [folder.split("=", 1) for folder in folders if "=" in folder]
    partitions = {unquote(heading): unquote(value) for heading, value in pairs}
    if settings.issued is None:
        has_issue = any(map(means_issue_time, partitions))
    else:
        has_issue = normalised(str(settings.issued)) in map(normalised, partitions)
    return _with_columns(sheet, partitions, settings) if has_issue else sheet


def _time_in_name(name: str, source: str, settings: FileSettings) -> str:
    matches = list(_TIME_IN_NAME.finditer(name))
    if len(matches) != 1:
        raise StudyError(
            f"{settings.key}.issued: the name of {source} has "
            f"{'several times' if matches else 'no time'} in it. Give it one, as in "
            "wind_2024-02-01T06.csv, or name a column under `issued`."
        )
    (match,) = matches
    date = f"{match['year']}-{match['month']}-{match['day']}"
    if not match["hour"]:
        return date
    offset = "Z" if match["utc"] else match["from_utc"] or match["offset"] or ""
    if not offset and settings.time_zone is None and (zone := _possible_zone(name, match.end())):
        raise StudyError(
            f"{settings.key}.time_zone: the name of {source} has {zone!r}, which may be the zone "
            "of its time of issue. Set this to that time's zone, such as UTC or America/New_York."
        )
    clock = f"{match['hour']}:{match['minute'] or '00'}:{match['second'] or '00'}"
    return f"{date} {clock}{match['am_pm'] or ''}{offset}"


def _possible_zone(name: str, end_of_time: int) -> str | None:
    """It is not taken as one, because a word such as WEST may also name a region."""
    if offset := _OFFSET_OR_END.match(name, end_of_time):
        return offset[0]
    zone = zone_in(name)
    return zone.label if zone else None


def _with_columns(sheet: Sheet, texts: Mapping[str, str], settings: FileSettings) -> Sheet:
    """Add a last column for each heading that the sheet lacks, with its text in all the data."""
    head = [cells for _, cells in islice(sheet.rows(), HEAD_ROWS)]
    width = max(map(len, head), default=0)
    in_head = {cell for cells in head for cell in cells}
    added = {heading: text for heading, text in texts.items() if heading not in in_head}

    def rows() -> Iterator[Row]:
        for line, cells in sheet.rows():
            if sum(bool(text_of(cell)) for cell in cells) <= 1:  # a title or an empty row
                last = [""] * len(added)
            else:
                last = list(added.values() if _is_data(cells, settings) else added)
            padding = [""] * (width - len(cells))
            yield line, [*cells[:width], *padding, *last, *cells[width:]]

    def blocks() -> Iterator[pd.DataFrame]:
        assert sheet.blocks
        for block in sheet.blocks():
            for position, text in enumerate(added.values(), start=width):
                block[position] = text
            yield block

    return replace(sheet.with_rows(rows), blocks=blocks if sheet.blocks else None)


def _is_data(cells: Cells, settings: FileSettings) -> bool:
    texts = [text_of(cell) for cell in cells]
    horizon = settings.horizon
    if horizon is None:
        return any(TIMESTAMP.fullmatch(text) for text in texts)
    is_header = isinstance(horizon, str) and any(
        normalised(horizon) in normalised(text) for text in texts
    )
    return not is_header and any(re.match(r"[-+]?\d", text) for text in texts)
