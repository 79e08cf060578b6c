"""The time and memory needed to read WIND Toolkit files and metered files."""

import tempfile
from pathlib import Path

import h5py
import numpy as np

from benchmarks.common import target, timed, with_peak_mb
from support import meter_files, site_files


def _aggregate(path, capacity_mw, minutes):
    plants = [(capacity_mw / 4, 40, -70 + i / 10) for i in range(4)]
    seconds, wind = timed(site_files.read_sites, path, plants, 2012, minutes)
    return seconds, float(wind.output.values_mw.sum())


def reading():
    with tempfile.TemporaryDirectory() as folder:
        time = site_files.year_of(2012, 5)
        text = site_files.site_csv("ID", time, site_files.gusts(len(time)), ("LAT", -70))
        for site in range(200):
            own = text.replace("ID.0", f"{site}.0", 1).replace("LAT", f"{40 + site / 1000}", 1)
            Path(folder, f"{site}.csv").write_text(own)
        (seconds, _), mb = with_peak_mb(_aggregate, folder, 200 * 16, 5)
    print("200 site-years of 5-minute CSV, chosen and aggregated")
    target("seconds", seconds, at_most=60)
    target("MB", mb, at_most=1000)

    time = site_files.year_of(2012)
    totals_mw = []
    peaks_mb = []
    speed = np.column_stack([site_files.gusts(len(time), site) for site in range(40)])
    for sites in (10_000, 100_000):
        with tempfile.TemporaryDirectory() as folder:
            places = np.column_stack([40 + np.arange(sites) / 4000, np.full(sites, -70.0)])
            path = Path(folder, "wtk.h5")
            site_files.write_rex(path, time, speed, places)
            _fill(path)
            size_mb = path.stat().st_size / 2**20
            (_, total_mw), mb = with_peak_mb(_aggregate, folder, 32 * 16, 60)
        print(f"32 sites from an HDF5 file of {sites:,} sites and {size_mb:,.0f} MB: {mb:.0f} MB")
        totals_mw.append(total_mw)
        peaks_mb.append(mb)
    assert totals_mw[0] == totals_mw[1] > 0
    target("memory with the larger file", peaks_mb[1] / peaks_mb[0], at_most=1.05)


def _fill(path):
    """Give the unused sites real bytes, in chunks of the shape that NREL's files have."""
    with h5py.File(path, "r+") as file:
        sparse = file.pop("windspeed_100m")
        data = file.create_dataset("windspeed_100m", sparse.shape, "u2", chunks=(2000, 500))
        data.attrs.update(sparse.attrs)
        block = sparse[:, :500]
        for start in range(0, data.shape[1], 500):
            data[:, start : start + 500] = block


def _read_meter(path):
    seconds, (series, _) = timed(meter_files.read, path, "wind", "America/Los_Angeles", -8, 5)
    return seconds, series.days


def metered():
    print("1-minute metered rows in clock time, from one CSV file")
    times_seconds = []
    peaks_mb = []
    for days in (366, 3653):
        rows = meter_files.frame("2011-01-01", days, 1).shift(8, "h").tz_localize("UTC")
        rows = rows.tz_convert("America/Los_Angeles").tz_localize(None)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "wind.csv")
            rows.to_csv(path)
            (seconds, days_read), mb = with_peak_mb(_read_meter, path)
            print(
                f"  {days} days, {path.stat().st_size / 2**20:.0f} MB: {seconds:.1f} s, {mb:.0f} MB"
            )
        assert days_read == days
        times_seconds.append(seconds)
        peaks_mb.append(mb)
    target("time at 10 times the rows", times_seconds[1] / times_seconds[0], at_most=12)
    target("memory at 10 times the rows", peaks_mb[1] / peaks_mb[0], at_most=10)
