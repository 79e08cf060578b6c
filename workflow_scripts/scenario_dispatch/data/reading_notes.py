"""What a reader records about a metered series: how it was read, and what was odd in it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints, Texts, Times

FROM_HEADING = "the heading"
OWN_UNIT = "the file's own"  # the unit of a covariate that is not converted
HowRow = tuple[str, str, str]  # the item, its value and its origin


class Note(NamedTuple):
    """A period that a reader altered or found odd."""

    kind: str
    start: np.datetime64
    minutes: int
    value: float  # the most extreme, in MW before any rescaling; NaN for a gap
    where: str  # the file and row


@dataclass(frozen=True)
class Notes:
    """The fields of `Note` as arrays, which can be saved."""

    kind: Texts
    start: Times
    minutes: Ints
    value: Floats
    where: Texts

    @classmethod
    def of(cls, rows: Iterable[Note] = ()) -> "Notes":
        rows = list(rows)
        return cls(
            kind=np.array([row.kind for row in rows], str),
            start=np.array([row.start for row in rows], "datetime64[m]"),
            minutes=np.array([row.minutes for row in rows], np.int64),
            value=np.array([row.value for row in rows], float),
            where=np.array([row.where for row in rows], str),
        )

    def rows(self) -> list[Note]:
        rows = zip(self.kind, self.start, self.minutes, self.value, self.where, strict=True)
        return [Note(*row) for row in rows]


@dataclass(frozen=True)
class HowRead:
    """The choices that were made in reading a metered file. Each array has an entry for each."""

    item: Texts  # such as "unit"
    value: Texts
    origin: Texts  # the setting or the part of the file that decided it

    @classmethod
    def of(cls, rows: Iterable[HowRow] = ()) -> "HowRead":
        distinct = list(dict.fromkeys(rows))
        return cls(
            item=np.array([row[0] for row in distinct], str),
            value=np.array([row[1] for row in distinct], str),
            origin=np.array([row[2] for row in distinct], str),
        )

    def rows(self) -> list[HowRow]:
        return list(zip(self.item.tolist(), self.value.tolist(), self.origin.tolist(), strict=True))
