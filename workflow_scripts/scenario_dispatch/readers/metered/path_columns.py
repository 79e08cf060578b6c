"""Adds to a sheet the columns that its path holds."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice
from urllib.parse import unquote

import pandas as pd

from scenario_dispatch.readers.metered.cells import HEAD_ROWS, Cells, Row, Sheet, text_of
from scenario_dispatch.readers.metered.patterns import TIMESTAMP
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.text import normalised


def path_parts(sheet: Sheet) -> list[str]:
    """Its folders and its file's name, also within a zip file."""
    return re.split(r"[/\\]|, member ", sheet.source.partition(", sheet ")[0])


def with_partitions(sheet: Sheet, settings: FileSettings) -> Sheet:
    """pandas and Spark move a partition's column into the name of its folder: run=2024020106."""
    pairs = [folder.split("=", 1) for folder in path_parts(sheet)[:-1] if "=" in folder]
    partitions = {unquote(heading): unquote(value) for heading, value in pairs}
    return with_columns(sheet, partitions, settings) if partitions else sheet


def with_columns(sheet: Sheet, texts: Mapping[str, str], settings: FileSettings) -> Sheet:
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

    return replace(
        sheet.with_rows(rows),
        blocks=blocks if sheet.blocks else None,
        from_path=(*sheet.from_path, *added),
    )


def _is_data(cells: Cells, settings: FileSettings) -> bool:
    texts = [text_of(cell) for cell in cells]
    horizon = settings.horizon
    if horizon is None:
        return any(TIMESTAMP.fullmatch(text) for text in texts)
    is_header = isinstance(horizon, str) and any(
        normalised(horizon) in normalised(text) for text in texts
    )
    return not is_header and any(re.match(r"[-+]?\d", text) for text in texts)
