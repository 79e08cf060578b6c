"""What a user's error model is given: the past measurements, and its covariates."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.forecast import Forecast
from scenario_dispatch.data.observed import total_of
from scenario_dispatch.data.window import Window

Covariates = Mapping[str, Forecast]  # each as it is known at the window's lead


class Past:
    """Each frame is a copy, so the model can neither reach later data nor change the data."""

    def __init__(self, window: Window, covariates: Covariates) -> None:
        observed = window.observed
        rows = slice(0, window.rows.stop)
        time = observed.output.time(rows)
        self._window = window
        self._time = pd.DatetimeIndex(time, name="time").as_unit("s")
        self._columns = pd.Index([*observed.quantities, *covariates])
        self._covariates = pd.Index(list(covariates))
        self._repeated_days = observed.repeated_days.ahead_of(window.first_day, window.days)
        # A covariate is hidden with the series whose dates it follows, since it may reveal that.
        self._followed = np.array(
            [*observed.quantities, *(one.quantity for one in covariates.values())]
        )

        measured_mw = np.hstack(
            [total_of(observed, quantity).values_mw[rows] for quantity in observed.quantities]
        )
        measured_mw[observed.is_held[rows]] = np.nan
        self._values = np.hstack(
            [measured_mw, *(one.series.at(time) for one in covariates.values())]
        )
        # For each column that is a measurement: the longest lead at which each row is known.
        self._leads_of_measured = {
            column: one.leads_at(time)
            for column, one in enumerate(covariates.values(), start=len(observed.quantities))
            if one.is_measurement
        }
        self._origins = {name: window.actual(name).series.origin for name in observed.quantities}

    def history(self, lead: int) -> pd.DataFrame:
        """The data that the model for that lead is fitted to."""
        frame = self._frame(0, None)
        frame.attrs["lead_intervals"] = lead
        return frame

    def arguments_at(self, t: int) -> tuple[Any, ...]:
        """`past`, `time` and, with covariates, `known`, for the window's interval t."""
        time = self._window.time[t]
        past, stamp = self._frame(t, time), pd.Timestamp(time).as_unit("s")
        if self._covariates.empty:
            return past, stamp
        row = self._window.rows.start + t
        values = self._known_values(slice(row, row + 1), t)[0, -len(self._covariates) :]
        return past, stamp, pd.Series(values, self._covariates, name=stamp)

    def _known_values(self, rows: slice, t: int) -> Floats:
        """Copy those rows, without the measurements that are published after t is decided."""
        values = self._values[rows].copy(order="F")  # a frame keeps its data by column
        for column, leads in self._leads_of_measured.items():
            intervals_ago = self._window.rows.start + t - np.arange(rows.start, rows.stop)
            values[leads[rows] + intervals_ago < self._window.lead_at(t), column] = np.nan
        return values

    def _frame(self, t: int, time: np.datetime64 | None) -> pd.DataFrame:
        observed, lead = self._window.observed, self._window.lead_at(t)
        stop = max(self._window.rows.start + t - lead + 1, 0)
        values = self._known_values(slice(0, stop), t)
        self._repeated_days.hide(values, self._followed, observed.output, time)
        frame = pd.DataFrame(values, index=self._time[:stop], columns=self._columns, copy=False)
        frame.attrs["lead_intervals"] = lead
        frame.attrs["scale"] = {name: float(one.scale) for name, one in self._origins.items()}
        frame.attrs["source_year"] = {name: one.year or None for name, one in self._origins.items()}
        return frame
