"""The time and memory needed to read an archive of forecasts."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.common import target, timed, with_peak_mb
from support.forecast_files import actual_of, open_forecast

PROBABILITIES = np.arange(1, 20) / 20
KEYS = {"columns": {"quantiles": "q*"}, "rows": {"probability": "probability", "value": "value"}}


def _table(issues, layout):
    issued = pd.date_range("2021-01-01", periods=issues, freq="h").repeat(48)
    times = {"issued": issued, "valid": issued + np.tile(np.arange(1, 49), issues).astype("m8[h]")}
    values_mw = np.sort(np.random.default_rng(0).uniform(0, 500, (len(issued), 19))).round(2)
    if layout == "columns":
        return pd.DataFrame(
            times | {f"q{p:g}": values_mw[:, i] for i, p in enumerate(PROBABILITIES)}
        )
    columns = {name: time.repeat(19) for name, time in times.items()}
    return pd.DataFrame(
        columns | {"probability": np.tile(PROBABILITIES, len(issued)), "value": values_mw.ravel()}
    )


def _read(path, layout):
    """For a study at five minutes, with a lead of four hours."""
    seconds, forecast = timed(lambda: open_forecast(path, actual_of(5), **KEYS[layout]).at_lead(48))
    return seconds, int(np.isfinite(forecast.series.values_mw).all(axis=1).sum())


def _measure(issues, layout, ending):
    """The seconds and the memory of the middle one of three readings."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"archive.{ending}")
        table = _table(issues, layout)
        (table.to_csv if ending == "csv" else table.to_parquet)(path, index=False)
        (seconds, intervals), mb = sorted(with_peak_mb(_read, path, layout) for _ in range(3))[1]
        size_mb = path.stat().st_size / 2**20
    print(f"  {len(table):,} rows, {size_mb:.0f} MB: {seconds:.1f} s, {mb:.0f} MB")
    assert intervals == 12 * (issues + 47) - 35
    return seconds, mb


def archives():
    for layout, ending in (("columns", "csv"), ("rows", "csv"), ("rows", "parquet")):
        print(f"Hourly issues with 48 horizons and 19 quantiles in {layout}, as {ending}")
        tenth_seconds, _ = _measure(876, layout, ending)
        seconds, mb = _measure(8760, layout, ending)
        target("seconds for a year", seconds, at_most=30)
        target("MB for a year", mb, at_most=1000)
        target("time at 10 times the rows", seconds / tenth_seconds, at_most=12)


def folder_of_issues():
    print("A year of those issues in columns, as 8,760 CSV files")
    with tempfile.TemporaryDirectory() as folder:
        for issued, rows in _table(8760, "columns").groupby("issued"):
            rows.to_csv(Path(folder, f"{issued:%Y%m%d%H}.csv"), index=False)
        (seconds, _), mb = with_peak_mb(_read, folder, "columns")
    target(f"seconds, with {mb:.0f} MB", seconds, at_most=30)
