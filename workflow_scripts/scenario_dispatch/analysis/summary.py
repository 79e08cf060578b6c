"""Each cell's totals over all windows, and the differences between cells, with 95% intervals."""

import math
from dataclasses import astuple, dataclass
from itertools import combinations

import pandas as pd

from scenario_dispatch.analysis.frames import cell_columns, cells_of
from scenario_dispatch.analysis.runs import combined, measures_of
from scenario_dispatch.analysis.uncertainty import (
    TRUSTED_DAYS,
    is_clearly_positive,
    paired_interval,
    seed_interval,
)
from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.dispatch.run import CO2
from scenario_dispatch.dispatch.totals import AVAILABLE_WIND, MIP_GAP
from scenario_dispatch.strategies.cells import Cell

COMPARED_MEASURES = ("total_cost", "unserved_mwh", "loss_of_load_intervals")
DIFFERENCE_COLUMNS = ["difference", "paired_low", "paired_high", "seed_low", "seed_high"]
SCALE_COLUMNS = ["total_cost", "share_of_total_cost", "per_wind_mwh"]


@dataclass(frozen=True)
class Scale:
    """A difference in cost, in the units in which other studies report."""

    total_cost: float  # of the dearer of the two
    share_of_total_cost: float  # NaN unless that cost is positive
    per_wind_mwh: float  # dollars for each MWh of available wind; NaN without wind


NO_SCALE = Scale(math.nan, math.nan, math.nan)


@dataclass(frozen=True)
class Difference:
    """One cell's total minus another's, with its 95% intervals over days and over seeds."""

    difference: float
    paired_low: float  # over days
    paired_high: float
    seed_low: float
    seed_high: float
    days: int
    mip_gap: float = 0.0  # of the two cells together, if each has a schedule of its own

    @property
    def is_within_gap(self) -> bool:
        """Whether the solver's stopping early could explain it."""
        return self.mip_gap > 0 and abs(self.difference) <= self.mip_gap

    @property
    def has_seed_interval(self) -> bool:
        return self.seed_high > self.seed_low

    @property
    def is_clear(self) -> bool:
        """Whether it may be called above zero, on other days like these too."""
        is_positive = is_clearly_positive(self.difference, self.paired_low, self.days)
        return is_positive and not self.is_within_gap

    @classmethod
    def of(cls, by_day: Floats, samples: list[Floats], mip_gap: float = 0.0) -> "Difference":
        """`samples` holds the totals of the replications, for each of the cells that is random."""
        total = float(by_day.sum())
        paired_low, paired_high = paired_interval(by_day)
        seed_low, seed_high = seed_interval(total, *samples)
        return cls(total, paired_low, paired_high, seed_low, seed_high, len(by_day), mip_gap)

    def values(self) -> list[float]:
        return [getattr(self, name) for name in DIFFERENCE_COLUMNS]


class Results:
    """The statistics of a study, computed from `days.csv`."""

    def __init__(self, days: pd.DataFrame) -> None:
        self.cells = cells_of(days)
        self.error_models = list(
            dict.fromkeys(one.error_model for one in self.cells if one.error_model)
        )
        self.weeks = days.week.nunique()
        self.days = days.day.nunique()
        self.days_run = len(days[["week", "day"]].drop_duplicates())  # more, if windows overlap
        self.quarters = pd.to_datetime(days.day).dt.quarter.nunique()  # of the year
        self.has_trusted_intervals = self.days >= TRUSTED_DAYS
        self.measures = measures_of(days)
        self.has_own_schedules = MIP_GAP in self.measures
        self._by_replication: dict[Cell, pd.DataFrame] = {}  # totals over all days
        self._by_day: dict[Cell, pd.DataFrame] = {}  # means over the replications
        for name, rows in days.groupby("cell"):
            cell = Cell.named(name)
            totals = combined(rows, ["replication"]).sort_index()
            daily_sums = rows.groupby("day")[[*COMPARED_MEASURES, "regret", CO2]].sum(min_count=1)
            self._by_replication[cell] = totals
            self._by_day[cell] = daily_sums / len(totals)

    def mean(self, cell: Cell, measure: str) -> float:
        """The measure over all days, averaged over the replications."""
        return float(self._by_replication[cell][measure].mean())

    def by_day(self, cell: Cell, measure: str) -> Floats:
        """The measure on each day, averaged over the replications."""
        values: Floats = self._by_day[cell][measure].to_numpy(float)
        return values

    def difference(self, first: Cell, second: Cell, measure: str = "total_cost") -> Difference:
        """`first` minus `second`."""
        by_day = self._by_day[first][measure] - self._by_day[second][measure]
        samples = self._samples(first, measure) + self._samples(second, measure)
        mip_gap = 0.0
        if self.has_own_schedules and measure == "total_cost":
            mip_gap = self.mean(first, MIP_GAP) + self.mean(second, MIP_GAP)
        return Difference.of(by_day.to_numpy(float), samples, mip_gap)

    def regret(self, cell: Cell) -> Difference:
        """The cell's cost minus that of perfect foresight."""
        by_day = self._by_day[cell].regret
        return Difference.of(by_day.to_numpy(float), self._samples(cell, "regret"))

    def scale(self, dollars: float, total_cost: float) -> Scale:
        """Relate an amount to a total cost, and to the wind, which all cells share."""
        wind_mwh = self.mean(self.cells[0], AVAILABLE_WIND)
        return Scale(
            total_cost=total_cost,
            share_of_total_cost=dollars / total_cost if total_cost > 0 else math.nan,
            per_wind_mwh=dollars / wind_mwh if wind_mwh > 0 else math.nan,
        )

    def scale_between(self, first: Cell, second: Cell) -> Scale:
        """That of the cost of `first` minus that of `second`."""
        costs = self.mean(first, "total_cost"), self.mean(second, "total_cost")
        return self.scale(costs[0] - costs[1], max(costs))

    def summary(self) -> pd.DataFrame:
        """Make `summary.csv`."""
        rows = []
        for cell in self.cells:
            row: dict[str, object] = {
                **cell_columns(cell),
                "weeks": self.weeks,
                "days": self.days_run,
                "replications": len(self._by_replication[cell]),
            }
            for measure in self.measures:
                mean = self.mean(cell, measure)
                samples = self._samples(cell, measure)
                low, high = seed_interval(mean, *samples) if samples else (None, None)
                row |= {measure: mean, f"{measure}_low": low, f"{measure}_high": high}
            rows.append(row)
        return pd.DataFrame(rows).astype({"scenarios": "Int64"})

    def comparisons(self) -> pd.DataFrame:
        """Make `comparisons.csv`."""
        rows = []
        for first, second in combinations(self.cells, 2):
            for measure in COMPARED_MEASURES:
                difference = self.difference(first, second, measure)
                row = [first.name, second.name, measure, *difference.values(), difference.mip_gap]
                scale = self.scale_between(first, second) if measure == "total_cost" else NO_SCALE
                rows.append([*row, *astuple(scale)])
        table = pd.DataFrame(
            rows,
            columns=["first", "second", "measure", *DIFFERENCE_COLUMNS, MIP_GAP, *SCALE_COLUMNS],
        )
        return table if self.has_own_schedules else table.drop(columns=MIP_GAP)

    def _samples(self, cell: Cell, measure: str) -> list[Floats]:
        """A list with the cell's totals by replication. It is empty if the cell is not random."""
        totals = self._by_replication[cell]
        is_random = totals.index.notna().all()
        return [totals[measure].to_numpy(float)] if is_random else []
