"""A column in which cells recur, kept so that each distinct cell is parsed only once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Bools, Ints
from scenario_dispatch.readers.metered.cells import Cell, to_cell


@dataclass(frozen=True)
class Coded:
    cells: list[Any]  # the distinct ones
    index: Ints  # of each row's cell among them

    @classmethod
    def of(cls, column: Any) -> "Coded":
        """`column` is an array or a pandas series."""
        index, values = pd.factorize(column, use_na_sentinel=False)
        return cls([as_cell(value) for value in values.tolist()], index)

    @classmethod
    def joined(cls, parts: Sequence["Coded"]) -> "Coded":
        """Put the parts one after another. Only the cells that some row has are kept, once each."""
        index_of_cell: dict[Any, int] = {}
        indices = []
        for part in parts:
            used = pd.unique(part.index).tolist()
            codes = np.zeros(len(part.cells), np.intc)
            codes[used] = [
                index_of_cell.setdefault(part.cells[i], len(index_of_cell)) for i in used
            ]
            indices.append(codes[part.index])
        return cls(list(index_of_cell), np.concatenate(indices))

    def select(self, rows: Ints | Bools) -> "Coded":
        return Coded(self.cells, self.index[rows])

    def mapped(self, change: Callable[[Any], Any]) -> "Coded":
        return Coded(list(map(change, self.cells)), self.index)

    def where(self, is_wanted: Callable[[Any], bool]) -> Bools:
        """Mark the rows whose cell is wanted."""
        return np.asarray(np.array(list(map(is_wanted, self.cells)), bool)[self.index])


def combined(columns: Sequence[Coded]) -> Ints:
    """A number for each row, which it shares with the rows that have the same cells."""
    codes = np.zeros(len(columns[0].index), np.int64)
    for column in columns:
        count = max(len(column.cells), 1)
        if codes.max(initial=0) > np.iinfo(np.int64).max // (2 * count):
            codes, _ = pd.factorize(codes)
        codes *= count
        codes += column.index
    return codes


def as_cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value
    return "" if pd.isna(value) else to_cell(value)
