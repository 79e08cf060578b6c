"""A case's tables, whether they come from a `.m` or a `.mat` file."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.errors import StudyError

READ = ("baseMVA", "bus", "gen", "branch", "gencost", "dcline", "genfuel", "gentype", "gen_name")


@dataclass(frozen=True)
class Matrix:
    source: str
    name: str
    values: Floats  # NaN where a cell cannot be read, or beyond the end of a short row
    lines: list[int]  # none for a binary file
    unreadable: dict[tuple[int, int], str] = field(default_factory=dict)  # by row and column

    def __len__(self) -> int:
        return len(self.values)

    def column(self, position: int, name: str, used: Bools | None = None) -> Floats:
        """`position` counts from 1, as in MATPOWER's manual."""
        values = self.optional(position, np.nan, used)
        self.refuse(
            np.isnan(values) & (True if used is None else used),
            f"{name} is missing, or is not a plain number. Give its value.",
        )
        return values

    def optional(self, position: int, default: float = 0.0, used: Bools | None = None) -> Floats:
        """The default is for an absent column, never for a cell that cannot be read."""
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
        for row in np.flatnonzero(bad)[:1]:
            raise StudyError(f"{self.where(int(row))}: {cause}")

    def where(self, row: int) -> str:
        line = f", line {self.lines[row]}" if self.lines else ""
        return f"{self.source}{line} (row {row + 1} of `{self.name}`)"


class Case(Protocol):
    source: str

    @property
    def names(self) -> list[str]: ...

    def number(self, name: str) -> float: ...

    def matrix(self, name: str, *, ragged: bool = False) -> Matrix: ...

    def texts(self, name: str) -> list[str]:
        """A cell array's strings, row by row; none if it is absent."""


def missing(source: str, field: str) -> StudyError:
    return StudyError(
        f"{source}: has no `{field}`, which the study needs. Add it, in version 2 of MATPOWER's "
        "case format."
    )
