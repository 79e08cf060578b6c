"""Reading and writing the study's tables."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from scenario_dispatch.common.files import PathLike, number_text, write_csv
from scenario_dispatch.strategies.cells import Cell

CELL_COLUMNS = ["error_model", "strategy", "scenarios"]
# Names that users chose stay text, even `007` and `NA`.
_TEXT = (
    "error_model",
    "strategy",
    "variant",
    "sweep",
    "model",
    "bus",
    "line",
    "plant",
    "site",
    "file",
    "what",
    "series",
    "unit",
    "fact",
    "warning",
)
_TEXT_OF_FILE = {"energy.csv": ("fuel",)}  # in `regret_split.csv`, that column is dollars


def read_table(path: PathLike) -> pd.DataFrame:
    """Read a table. If it has the three columns of a cell, add their name as the column `cell`."""
    texts = (*_TEXT, *_TEXT_OF_FILE.get(Path(path).name, ()))
    kinds = dict.fromkeys(texts, "str") | {"scenarios": "Int64", "replication": "Int64"}
    frame = pd.read_csv(path, dtype=kinds, keep_default_na=False, na_values=[""])
    frame = frame.copy()  # joins the columns, or pandas warns of a table with many batteries
    for column in frame.columns.intersection(texts):
        frame[column] = frame[column].str.replace(r"^'(?=[=+@-])", "", regex=True)
    return with_cells(frame) if set(CELL_COLUMNS) <= set(frame.columns) else frame


def with_cells(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(cell=[Cell(*row).name for row in _rows(frame[CELL_COLUMNS])])


def write_table(path: PathLike, frame: pd.DataFrame) -> None:
    frame = frame.drop(columns="cell", errors="ignore")
    write_csv(path, list(frame.columns), _rows(frame))


def as_written(frame: pd.DataFrame) -> pd.DataFrame:
    """The table with the digits that `write_table` keeps."""
    floats = frame.select_dtypes("float").columns
    return frame.assign(
        **{name: frame[name].map(lambda x: float(number_text(x))) for name in floats}
    )


def cell_columns(cell: Cell) -> dict[str, str | int | None]:
    return {column: getattr(cell, column) for column in CELL_COLUMNS}


def cells_of(frame: pd.DataFrame) -> list[Cell]:
    return [Cell.named(name) for name in frame["cell"].unique()]


def _rows(frame: pd.DataFrame) -> Iterable[list[Any]]:
    rows: list[list[Any]] = frame.astype(object).where(frame.notna(), None).values.tolist()
    return rows
