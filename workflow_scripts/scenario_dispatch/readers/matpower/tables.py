"""The tables of a case, in the form that both a `.m` and a `.mat` file are read into."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true

USED_FIELDS = (
    "baseMVA",
    "bus",
    "gen",
    "branch",
    "gencost",
    "dcline",
    "genfuel",
    "gentype",
    "gen_name",
)


@dataclass(frozen=True)
class Matrix:
    """One table. Where a method takes `used`, it checks only those rows."""

    source: str
    name: str
    values: Floats  # NaN where a cell cannot be read, or beyond the end of a short row
    lines: list[int]  # of each row in the file; empty for a binary file
    unreadable: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column

    def __len__(self) -> int:
        return len(self.values)

    def column(self, position: int, name: str, used: Bools | None = None) -> Floats:
        """A column that must hold numbers. `position` counts from 1, as in MATPOWER's manual."""
        values = self.optional(position, np.nan, used)
        is_missing = np.isnan(values) if used is None else np.isnan(values) & used
        self.refuse(is_missing, f"{name} is missing, or is not a plain number. Give its value.")
        return values

    def optional(self, position: int, default: float = 0.0, used: Bools | None = None) -> Floats:
        """A column, or the `default` if it is absent. A cell that cannot be read is an error."""
        for (row, column), text in self.unreadable.items():
            if column == position - 1 and (used is None or used[row]):
                raise StudyError(
                    f"{self.where(row)}: column {position} is {text[:40]!r}, which is not a plain "
                    "number or simple arithmetic. Give its value."
                )
        if position > self.values.shape[1]:
            return np.full(len(self), default)
        return self.values[:, position - 1]

    def refuse(self, bad: Bools, cause: str) -> None:
        """Raise an error for the first `bad` row, if there is one."""
        if bad.any():
            raise StudyError(f"{self.where(first_true(bad))}: {cause}")

    def where(self, row: int) -> str:
        """The file, the line and the row, for messages."""
        line = f", line {self.lines[row]}" if self.lines else ""
        return f"{self.source}{line} (row {row + 1} of `{self.name}`)"


class Case(Protocol):
    """The fields of a case's struct, such as `mpc.bus`."""

    source: str

    @property
    def names(self) -> list[str]:
        """The names of the fields that the file sets."""

    def number(self, name: str) -> float:
        """A field that must be one number above 0."""

    def matrix(self, name: str, *, ragged: bool = False) -> Matrix:
        """A field that must be a table. Its rows may differ in length only if it is `ragged`."""

    def texts(self, name: str) -> list[str]:
        """The strings of a cell array, row by row. The list is empty if the field is absent."""


def missing_field(source: str, field: str) -> StudyError:
    return StudyError(
        f"{source}: has no `{field}`, which the study needs. Add it, in version 2 of MATPOWER's "
        "case format."
    )
