"""Dispatching a window again, to write out the decisions at a few times in full."""

from collections.abc import Collection
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import special

from scenario_dispatch.dispatch.replications import CellRuns
from scenario_dispatch.dispatch.solvers.inputs import Decision
from scenario_dispatch.strategies.interval import window_of

LEVELS = special.expit(np.linspace(-8, 8, 65))


class _Done(Exception):
    """The last time is traced, so the rest of the window is not needed."""


def trace(
    runs: CellRuns, module: str, seed: int | None, times: Collection[str]
) -> list[dict[str, Any]]:
    """A record for each time. A random strategy has the draws of its first replication."""
    wanted, records = {np.datetime64(time, "m") for time in times}, []

    def watch(decision: Decision) -> None:
        if decision.interval.time.astype("datetime64[m]") in wanted:
            records.append(_record(decision))
        if len(records) == len(wanted):
            raise _Done

    runs.simulator.watch = watch
    with suppress(_Done):
        next(runs.each(module, seed, None if seed is None else 1))
    return records


def _record(decision: Decision) -> dict[str, Any]:
    interval, (available_mw, extra_load_mw, weights) = decision.interval, decision.outcomes
    window, t = window_of(interval), interval.index
    units, (lower_mw, upper_mw) = window.system.units, map(np.ravel, interval.limits_mw())
    tables: dict[str, dict[str, Any]] = {
        "scenarios": {
            "scenario": np.arange(len(weights)),
            "weight": weights,
            "error_mw": decision.errors_mw.sum(axis=1),
            "net_load_mw": interval.load_mw + extra_load_mw.sum(axis=1) - available_mw.sum(axis=1),
        },
        "units": {
            "unit": units.name,
            "output_mw": decision.output_mw,
            "reserve_mw": decision.reserve_mw,
            "lower_mw": lower_mw,
            "upper_mw": upper_mw,
            "min_mw": window.min_mw[t],
            "max_mw": window.max_mw[t],
        },
        "distribution": {
            "chance_above": LEVELS,
            "net_load_mw": interval.load_mw
            - interval.equivalent_wind_mw(interval.errors.total_quantile(LEVELS)),
        },
    }
    if len(window.series) > 1:
        by_series = zip(window.series, decision.errors_mw.T, strict=True)
        tables["scenarios"] |= {f"error_{name}_mw": mw for name, mw in by_series}
    return {
        "time": window.time_texts()[t],
        "real_net_load_mw": window.total_load_mw[t] - window.plant_mw[t].sum(),
        **{name: {k: v.tolist() for k, v in table.items()} for name, table in tables.items()},
    }
