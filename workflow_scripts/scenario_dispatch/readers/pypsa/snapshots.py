"""Turns values by snapshot into series of whole days."""

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.words import duration_text, time_text
from scenario_dispatch.data.series import (
    MAX_DAYS,
    MINUTES_PER_DAY,
    Origin,
    Series,
    intervals_per_step,
)
from scenario_dispatch.errors import StudyError

UTC_OFFSET = 0.0  # PyPSA's snapshots have no zone, and those of PyPSA-Eur and -Earth are in UTC
# PyPSA-Earth stretches 8,736 hours to a year, which is no sign of another length.
WEIGHT_TOLERANCE = 0.01


class Snapshots:
    """Each is the start of a step. All steps have one length, and some may be missing."""

    def __init__(self, snapshots: pd.Index, weightings: pd.DataFrame, source: str) -> None:
        self._source = source
        self.time = time = self._times(snapshots)
        self._first_day = time[0].normalize()
        minutes = ((time - self._first_day) / pd.Timedelta(minutes=1)).to_numpy()
        step = np.diff(minutes).min() if len(time) > 1 else 60 * weightings.objective.iloc[0]
        if step < 1 or step % 1 or MINUTES_PER_DAY % step or (minutes % step).any():
            raise StudyError(
                f"{source}: its snapshots must rise in equal steps from midnight, and the step "
                "must divide a day. Sort them, and resample the network to such a step."
            )
        self.minutes = int(step)
        self._row = (minutes // step).astype(np.int64)
        self._days = int(minutes[-1] // MINUTES_PER_DAY) + 1
        if self._days > MAX_DAYS:
            raise StudyError(
                f"{source}: its snapshots span {self._days:,} days, and the limit is {MAX_DAYS:,}. "
                "Keep fewer of them."
            )
        self._require_plain_weights(weightings)

    @property
    def hours(self) -> float:
        """The length of one."""
        return self.minutes / 60

    def series(self, values_mw: Floats, interval_minutes: int) -> Series:
        """`values_mw` is (snapshots, columns)."""
        per_interval = intervals_per_step(self._source, self.minutes, interval_minutes)
        per_day, columns = MINUTES_PER_DAY // self.minutes, values_mw.shape[1]
        all_mw = np.full((self._days * per_day, columns), np.nan)
        all_mw[self._row] = values_mw
        by_interval_mw = all_mw.reshape(len(all_mw) // per_interval, per_interval, columns)

        first_day = np.datetime64(self._first_day.date(), "D")
        missing = np.setdiff1d(np.arange(len(all_mw)), self._row)
        gaps = [""] * self._days
        for day, first in zip(*np.unique(missing // per_day, return_index=True), strict=True):
            start = first_day + missing[first] * np.timedelta64(self.minutes, "m")
            gaps[day] = f"{self._source}: has no snapshot for {time_text(start)}."
        return Series(
            first_day=first_day,
            interval_minutes=interval_minutes,
            values_mw=by_interval_mw.mean(axis=1),
            faults=np.full(self._days, ""),
            gaps=np.array(gaps),
            origin=Origin(utc_offset=UTC_OFFSET),
        )

    def _times(self, snapshots: pd.Index) -> pd.DatetimeIndex:
        """A CSV folder of an early release gives them as text."""
        is_text = pd.api.types.is_string_dtype(snapshots) and "now" not in snapshots
        time = (
            pd.to_datetime(snapshots, format="ISO8601", errors="coerce") if is_text else snapshots
        )
        if not isinstance(time, pd.DatetimeIndex) or time.hasnans or time.tz:
            raise StudyError(
                f"{self._source}: its snapshots, such as {snapshots[0]!r}, are not all times "
                "without a zone. Give it such times, as in "
                '`n.snapshots = pd.date_range("2020-01-01", periods=24, freq="h")`.'
            )
        return time

    def _require_plain_weights(self, weightings: pd.DataFrame) -> None:
        for name, weights in weightings.items():
            differs = ~np.isclose(weights, self.hours, rtol=WEIGHT_TOLERANCE)
            if differs.any():
                first = differs.argmax()
                raise StudyError(
                    f"{self._source}: its snapshots are {duration_text(60 * self.minutes)} apart, "
                    f"but that of {self.time[first]} has a weighting of {weights.iloc[first]:g} "
                    f"hours ({name}). Snapshots that stand for other times are not modelled. Use "
                    "the network from before it was aggregated, or price each as its own time, "
                    f"with `n.snapshot_weightings.loc[:, :] = {self.hours:g}`."
                )
