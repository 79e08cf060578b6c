"""Each cell's totals over all weeks, and the differences between cells, with their intervals."""

from dataclasses import dataclass
from itertools import combinations

import pandas as pd

from scenario_dispatch.analysis.frames import cell_columns, cells_of
from scenario_dispatch.analysis.runs import measures_of
from scenario_dispatch.analysis.uncertainty import paired_interval, seed_interval
from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.strategies.cells import Cell

COMPARED = ("total_cost", "unserved_mwh", "loss_of_load_intervals")


@dataclass(frozen=True)
class Difference:
    """One cell's total less another's."""

    difference: float
    paired_low: float
    paired_high: float
    seed_low: float
    seed_high: float


class Results:
    """`days.csv`, arranged for statistics."""

    def __init__(self, days: pd.DataFrame) -> None:
        self.cells = cells_of(days)
        self.weeks, self.days = days.week.nunique(), days.day.nunique()
        self.days_run = len(days[["week", "day"]].drop_duplicates())  # more, if windows overlap
        self.measures = measures_of(days)
        self._totals, self._daily = {}, {}
        for name, rows in days.groupby("cell"):
            cell = Cell.named(name)
            self._totals[cell] = rows.groupby("replication", dropna=False).agg(self.measures)
            sums = rows.groupby("day")[[*COMPARED, "regret"]].sum()
            self._daily[cell] = sums / len(self._totals[cell])

    def mean(self, cell: Cell, measure: str) -> float:
        return float(self._totals[cell][measure].mean())

    def difference(self, first: Cell, second: Cell, measure: str = "total_cost") -> Difference:
        daily = (self._daily[first][measure] - self._daily[second][measure]).to_numpy(float)
        centre = float(daily.sum())
        samples = self._samples(first, measure) + self._samples(second, measure)
        return Difference(centre, *paired_interval(daily), *seed_interval(centre, *samples))

    def regret(self, cell: Cell) -> Difference:
        daily = self._daily[cell].regret.to_numpy(float)
        centre, samples = float(daily.sum()), self._samples(cell, "regret")
        return Difference(centre, *paired_interval(daily), *seed_interval(centre, *samples))

    def summary(self) -> pd.DataFrame:
        rows = []
        for cell in self.cells:
            row: dict[str, object] = {**cell_columns(cell), "weeks": self.weeks}
            row["days"] = self.days_run
            row["replications"] = len(self._totals[cell])
            for measure in self.measures:
                mean, samples = self.mean(cell, measure), self._samples(cell, measure)
                low, high = seed_interval(mean, *samples) if samples else (None, None)
                row |= {measure: mean, f"{measure}_low": low, f"{measure}_high": high}
            rows.append(row)
        return pd.DataFrame(rows).astype({"scenarios": "Int64"})

    def comparisons(self) -> pd.DataFrame:
        rows = [
            (
                first.name,
                second.name,
                measure,
                *vars(self.difference(first, second, measure)).values(),
            )
            for first, second in combinations(self.cells, 2)
            for measure in COMPARED
        ]
        return pd.DataFrame(
            rows, columns=["first", "second", "measure", *Difference.__annotations__]
        )

    def _samples(self, cell: Cell, measure: str) -> list[Floats]:
        totals = self._totals[cell]
        return [totals[measure].to_numpy(float)] if totals.index.notna().all() else []
