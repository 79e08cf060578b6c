"""What added batteries save, and how many MW of them save as much as a better forecast does.

In each sweep, the batteries are dispatched with one error model, the first that all its variants
have. Savings are in total cost, and are measured from the variant with the least battery power.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scenario_dispatch.analysis.forecast_value import cells_comparing_models
from scenario_dispatch.analysis.frames import CELL_COLUMNS, cell_columns
from scenario_dispatch.analysis.summary import SCALE_COLUMNS, Results
from scenario_dispatch.analysis.uncertainty import paired_interval
from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.dispatch.totals import MIP_GAP
from scenario_dispatch.strategies.cells import Cell

SAVING = ["saving", "paired_low", "paired_high"]
EQUIVALENT = ["equivalent_mw", "equivalent_low_mw", "equivalent_high_mw"]


@dataclass(frozen=True)
class _Sweep:
    variants: pd.DataFrame  # by rising power
    least: Results  # of the first of them
    cell: Cell
    cost_by_day: Floats  # (variants, days) of that cell
    mip_gap: Floats | None  # (variants,) of that cell, if it has schedules of its own


def battery_savings(variants: pd.DataFrame, results: Mapping[str, Results]) -> pd.DataFrame:
    """Make `batteries.csv`. `variants` has its first columns, and `results` are by variant.

    A row's `total_cost` is its own, and its share is of the cost that the saving is measured from.
    """
    rows = []
    for sweep in _sweeps(variants, results):
        for i, variant in enumerate(sweep.variants.to_dict("records")):
            saving = _with_interval(sweep.cost_by_day[0] - sweep.cost_by_day[i])
            row = variant | cell_columns(sweep.cell) | dict(zip(SAVING, saving, strict=True))
            if sweep.mip_gap is not None:
                row[MIP_GAP] = sweep.mip_gap[0] + sweep.mip_gap[i]
            scale = sweep.least.scale(saving[0], sweep.cost_by_day[0].sum())
            rows.append(row | vars(scale) | {"total_cost": sweep.cost_by_day[i].sum()})
    gap = [MIP_GAP] if any(MIP_GAP in row for row in rows) else []
    table = pd.DataFrame(rows, columns=[*variants, *CELL_COLUMNS, *SAVING, *gap, *SCALE_COLUMNS])
    return table.astype({"scenarios": "Int64"})


def battery_equivalents(variants: pd.DataFrame, results: Mapping[str, Results]) -> pd.DataFrame:
    """Make `battery_equivalents.csv`, with a row for each other error model of each sweep.

    The interval of the MW holds the sizes whose difference from that model may be zero.
    """
    rows = []
    for sweep in _sweeps(variants, results):
        power_mw = sweep.variants.power_mw.to_numpy(float)
        added_mw = power_mw - power_mw[0]
        for model in sweep.least.error_models:
            if model == sweep.cell.error_model:
                continue
            cell = replace(sweep.cell, error_model=model)
            cost_by_day = sweep.least.by_day(cell, "total_cost")
            saving = _with_interval(sweep.cost_by_day[0] - cost_by_day)
            # What each size of battery saves beyond that, with the ends of its interval.
            ahead, low, high = np.array(
                [_with_interval(d) for d in cost_by_day - sweep.cost_by_day]
            ).T
            equivalent_mw = [_first_zero(added_mw, one) for one in (ahead, high, low)]
            row = {"sweep": sweep.variants.sweep.iloc[0]} | cell_columns(cell)
            rows.append(
                row | dict(zip(SAVING + EQUIVALENT, [*saving, *equivalent_mw], strict=True))
            )
    table = pd.DataFrame(rows, columns=["sweep", *CELL_COLUMNS, *SAVING, *EQUIVALENT])
    return table.astype({"scenarios": "Int64"})


def _sweeps(variants: pd.DataFrame, results: Mapping[str, Results]) -> Iterator[_Sweep]:
    for _, rows in variants.groupby("sweep", sort=False):
        rows = rows.sort_values("power_mw")
        each = [results[name] for name in rows.variant]
        shared = [m for m in each[0].error_models if all(m in one.error_models for one in each)]
        if shared:
            cell = replace(cells_comparing_models(each[0])[0], error_model=shared[0])
            cost_by_day = np.array([one.by_day(cell, "total_cost") for one in each])
            mip_gap = None
            if each[0].has_own_schedules:
                mip_gap = np.array([one.mean(cell, MIP_GAP) for one in each])
            yield _Sweep(rows, each[0], cell, cost_by_day, mip_gap)


def _with_interval(by_day: Floats) -> tuple[float, float, float]:
    return float(by_day.sum()), *paired_interval(by_day)


def _first_zero(power_mw: Floats, values: Floats) -> float:
    """Interpolate the power at which the values first rise to 0. NaN if they never do."""
    has_reached = values >= 0
    if not has_reached.any():
        return np.nan
    around = slice(max(has_reached.argmax() - 1, 0), has_reached.argmax() + 1)
    return float(np.interp(0.0, values[around], power_mw[around]))
