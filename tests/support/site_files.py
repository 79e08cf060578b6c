"""Made-up WIND Toolkit files in each format."""

import h5py
import numpy as np
from scipy.io import netcdf_file

from scenario_dispatch.data.system import PlacedPlants
from scenario_dispatch.readers.wind_toolkit.aggregate import aggregate
from scenario_dispatch.readers.wind_toolkit.alignment import Calendar
from scenario_dispatch.readers.wind_toolkit.assignment import assign
from scenario_dispatch.readers.wind_toolkit.catalogue import find_sites


def year_of(year, minutes=60, years=1):
    """The times of that many whole years, in steps of `minutes`."""
    start = np.datetime64(f"{year}-01-01T00:00")
    end = np.datetime64(f"{year + years}-01-01T00:00")
    return np.arange(start, end, np.timedelta64(minutes, "m"))


def gusts(count, seed=0, top=16.0):
    """A random series that resembles wind, between 0 and `top`, to three decimals."""
    walk = np.random.default_rng(seed).standard_t(3, count).cumsum() * 0.05
    return np.round(top * (0.5 + 0.49 * np.sin(walk)), 3)


def without_leap_day(time):
    return ~np.char.endswith(time.astype("datetime64[D]").astype(str), "02-29")


def site_csv(site, time, values, place=(40.0, -70.0), offset=0, column="power (MW)", api=False):
    """The text of a site's CSV file. `offset=None` gives the older header, without a time zone."""
    zone = "" if offset is None else f",Site Timezone,-5.0,Data Timezone,{offset}"
    between = "," if api else "\n"
    head = f"SiteID, {site}.0{zone}{between}Longitude, {place[1]}{between}Latitude, {place[0]}\n"
    rows = (
        f"{t.year},{t.month},{t.day},{t.hour},{t.minute},{value},7.5\n"
        for t, value in zip(time.tolist(), np.asarray(values).tolist(), strict=True)
    )
    return (
        f"{head}Year,Month,Day,Hour,Minute,{column},wind direction at 100m (deg)\n{''.join(rows)}"
    )


def write_netcdf(path, time, power, classic=False):
    start = time[0].astype("datetime64[s]").astype(int)
    step = 60 * np.diff(time)[0].astype(int)
    if classic:
        with netcdf_file(path, "w") as file:
            file.start_time, file.sample_period = np.int32(start), np.int32(step)
            file.createDimension("time", len(time))
            file.createVariable("power", "d", ("time",))[:] = power
    else:
        with h5py.File(path, "w") as file:
            file.attrs.update(start_time=[start], sample_period=[step])
            file["power"] = power


def write_rex(path, time, speed, places, suffix=""):
    """Write an HDF5 file. `speed` is (times, the first sites). The rest take no disk space."""
    with h5py.File(path, "w") as file:
        file["meta"] = np.rec.fromarrays(np.transpose(places), names="latitude,longitude")
        stamps = (f"{t:%Y-%m-%d %H:%M:%S}{suffix}" for t in time.tolist())
        file["time_index"] = np.array(list(stamps), "S")
        data = file.create_dataset(
            "windspeed_100m", (len(time), len(places)), "u2", chunks=(min(len(time), 2000), 1)
        )
        data[:, : speed.shape[1]] = np.where(np.isnan(speed), 65535, np.round(speed * 100))
        data.attrs.update(scale_factor=100.0, fill_value=65535)


def site_table(rows):
    """The text of a site table, from rows of (site, latitude, longitude, capacity, curve)."""
    lines = (f"{site},{lon},{lat},Utah,{mw},{curve}\n" for site, lat, lon, mw, curve in rows)
    return "site_id,longitude,latitude,State,capacity,power_curve\n" + "".join(lines)


def plants_at(*rows):
    """Wind plants, from rows of (capacity in MW, latitude, longitude)."""
    return PlacedPlants(np.array([f"w{i}" for i in range(len(rows))]), *np.array(rows, float).T)


def choose(path, plants, year=2012, curve="iec2"):
    return assign(plants, find_sites(str(path), year, None), 16.0, curve, 100.0)


def read_sites(
    path,
    plants=((16, 40, -70),),
    year=2012,
    minutes=60,
    offset=0,
    *,
    load_year=2020,
    curve="iec2",
    **options,
):
    """The plants' wind, matched to the dates of `load_year`. `options` go to `aggregate`."""
    days = year_of(load_year, 1440).astype("datetime64[D]")
    assignment = choose(path, plants_at(*plants), year, curve)
    return aggregate(assignment, Calendar(days[0], len(days), minutes, offset, year), **options)
