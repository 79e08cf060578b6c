"""Dispatching a window again, to write out its decisions at a few times in full."""

from collections.abc import Collection
from typing import Any

import numpy as np
from scipy import special

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.cell import CellTask, first_decisions
from scenario_dispatch.dispatch.decision import Decision

LEVELS = special.expit(np.linspace(-8, 8, 65))  # at which the distribution is written out


def trace(task: CellTask, times: Collection[str]) -> list[dict[str, Any]]:
    """Return a JSON record for each time. A random strategy draws as in its first replication."""
    wanted = {np.datetime64(time, "m") for time in times}
    records = []
    for decision in first_decisions(task):
        if decision.forecast.interval.time.astype("datetime64[m]") in wanted:
            records.append(_record(task.setup.window, decision))
        if len(records) == len(wanted):
            break
    return records


def _record(window: Window, decision: Decision) -> dict[str, Any]:
    t = decision.forecast.interval.index
    tables = {
        "scenarios": _scenarios(decision),
        "units": _units(window, decision),
        "distribution": _distribution(decision),
    }
    record: dict[str, Any] = {
        "time": window.time_texts()[t],
        "real_net_load_mw": window.total_load_mw[t] - window.plant_mw[t].sum(),
    }
    for name, table in tables.items():
        record[name] = {column: values.tolist() for column, values in table.items()}
    return record


def _scenarios(decision: Decision) -> dict[str, Any]:
    interval = decision.forecast.interval
    errors_mw, outcomes = decision.forecast.errors_mw[0], decision.forecast.outcomes.pick(0)
    load_mw = interval.load_mw + outcomes.load_error_mw.sum(axis=1)
    table = {
        "scenario": np.arange(len(outcomes.weights)),
        "weight": outcomes.weights,
        "error_mw": errors_mw.sum(axis=1),
        "net_load_mw": load_mw - outcomes.available_mw.sum(axis=1),
    }
    if len(interval.series) > 1:
        for name, column_mw in zip(interval.series, errors_mw.T, strict=True):
            table[f"error_{name}_mw"] = column_mw
    return table


def _units(window: Window, decision: Decision) -> dict[str, Any]:
    interval, output_mw = decision.forecast.interval, decision.output_mw[0]
    return {
        "unit": interval.units.name,
        "output_mw": output_mw,
        "reserve_mw": decision.values.get("reserve_mw", np.zeros_like(output_mw)),
        "lower_mw": interval.lower_mw,
        "upper_mw": interval.upper_mw,
        "min_mw": window.min_mw[interval.index],
        "max_mw": window.max_mw[interval.index],
    }


def _distribution(decision: Decision) -> dict[str, Floats]:
    interval = decision.forecast.interval
    wind_mw = interval.equivalent_wind_mw(interval.errors.total_quantile(LEVELS))
    return {"chance_above": LEVELS, "net_load_mw": interval.load_mw - wind_mw}
