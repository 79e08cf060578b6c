"""Takes the time of issue from a file's name, for `issued: file name`."""

import re
from collections.abc import Iterator
from itertools import islice

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.cells import HEAD_ROWS, Cells, Row, Sheet, text_of
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.metered.timestamps import TIMESTAMP
from scenario_dispatch.readers.text import normalised

FILE_NAME = "file name"
_TIME_IN_NAME = re.compile(
    r"(?<!\d)(?P<year>(?:19|20)\d\d)[-_.]?(?P<month>[01]\d)[-_.]?(?P<day>[0-3]\d)"
    r"(?:[-_. ]?t?(?P<hour>[0-2]\d)"
    r"(?:[-_.:h]?(?P<minute>[0-5]\d)(?:[-_.:]?(?P<second>[0-5]\d))?)?)?"
    r"(?!\d)(?P<offset>[-_ ]?(?:z|utc)(?![a-z])|\+\d\d:?\d\d)?",
    re.IGNORECASE,
)


def with_issue_from_name(sheet: Sheet, settings: FileSettings) -> Sheet:
    """Add a last column, with the heading `FILE_NAME`, that has that time in each row of data."""
    issued = _time_in_name(sheet.source, settings.key)
    width = max((len(cells) for _, cells in islice(sheet.rows(), HEAD_ROWS)), default=0)

    def is_data(cells: Cells) -> bool:
        texts = [text_of(cell) for cell in cells]
        if settings.horizon is None:
            return any(TIMESTAMP.fullmatch(text) for text in texts)
        horizon = settings.horizon
        is_header = isinstance(horizon, str) and any(
            normalised(horizon) in normalised(text) for text in texts
        )
        return not is_header and any(re.match(r"[-+]?\d", text) for text in texts)

    def rows() -> Iterator[Row]:
        for line, cells in sheet.rows():
            added = ""  # to a title or an empty row
            if sum(bool(text_of(cell)) for cell in cells) > 1:
                added = issued if is_data(cells) else FILE_NAME
            padding = [""] * (width - len(cells))
            yield line, [*cells[:width], *padding, added, *cells[width:]]

    return sheet.with_rows(rows)


def _time_in_name(source: str, key: str) -> str:
    name = re.split(r"[/\\]|, member ", source.partition(", sheet ")[0])[-1]
    matches = list(_TIME_IN_NAME.finditer(name))
    if len(matches) != 1:
        raise StudyError(
            f"{key}.issued: the name of {source} has {'several times' if matches else 'no time'} "
            "in it. Give it one, as in wind_2024-02-01T06.csv, or name a column under `issued`."
        )
    (match,) = matches
    date = f"{match['year']}-{match['month']}-{match['day']}"
    if not match["hour"]:
        return date
    offset = match["offset"] or ""
    if offset and not offset.startswith("+"):
        offset = "Z"
    return f"{date} {match['hour']}:{match['minute'] or '00'}:{match['second'] or '00'}{offset}"
