"""The rows that were read from a sheet, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.readers.metered.coded import Coded, combined
from scenario_dispatch.readers.metered.timestamps import Timestamps


@dataclass(frozen=True)
class SheetRows:
    timestamps: Timestamps  # with a horizon, those of the issue
    issued: Timestamps | None
    values: Floats  # (rows, columns) in the file's unit; NaN where blank or unreadable
    unreadable: list[dict[int, str]]  # for each column, by line: cells with digits but no number
    labels: dict[int, Coded]  # by position
    horizon_column: int | None

    @classmethod
    def joined(cls, parts: Sequence["SheetRows"]) -> "SheetRows":
        lines = np.concatenate([part.timestamps.lines for part in parts])

        def join(all_timestamps: list[Timestamps]) -> Timestamps:
            dates = Coded.joined([one.dates for one in all_timestamps])
            clocks = Coded.joined([one.clocks for one in all_timestamps])
            return replace(all_timestamps[0], lines=lines, dates=dates, clocks=clocks)

        issued = [part.issued for part in parts if part.issued]
        return cls(
            timestamps=join([part.timestamps for part in parts]),
            issued=join(issued) if issued else None,
            values=np.concatenate([part.values for part in parts]),
            unreadable=[
                {line: text for by_line in of_column for line, text in by_line.items()}
                for of_column in zip(*(part.unreadable for part in parts), strict=True)
            ],
            labels={i: Coded.joined([part.labels[i] for part in parts]) for i in parts[0].labels},
            horizon_column=parts[0].horizon_column,
        )

    @property
    def horizon(self) -> Coded | None:
        return None if self.horizon_column is None else self.labels[self.horizon_column]

    def select(self, rows: Ints) -> "SheetRows":
        return replace(
            self,
            timestamps=self.timestamps.select(rows),
            issued=self.issued.select(rows) if self.issued else None,
            values=self.values[rows],
            labels={position: one.select(rows) for position, one in self.labels.items()},
        )

    def time_codes(self) -> Ints:
        """A number for each row, which it shares with the rows of the same time and issue."""
        columns = [self.horizon] if self.horizon else []
        for timestamps in filter(None, (self.timestamps, self.issued)):
            columns += [timestamps.dates, timestamps.clocks]
        return combined(columns)

    def has_many_conflicts(self) -> bool:
        """Whether many times have several values, as with a row for each fuel."""
        has_value = np.isfinite(self.values[:, 0])
        time = self.time_codes()[has_value]
        order = time.argsort(kind="stable")
        is_same_time = np.diff(time[order]) == 0
        conflicts = (is_same_time & (np.diff(self.values[has_value, 0][order]) != 0)).sum()
        return bool(conflicts > max((~is_same_time).sum() / 10, 12))
