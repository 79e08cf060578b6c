"""Reads HDF5 files of many sites, in the layout of NREL's rex, and netCDF files of one site."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from scenario_dispatch.common.arrays import Floats, Times
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.archives import naming_errors
from scenario_dispatch.readers.calendar import year_of
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.wind_toolkit.air import air_density
from scenario_dispatch.readers.wind_toolkit.folder import file_kind
from scenario_dispatch.readers.wind_toolkit.sites import (
    MAX_SPEED_M_PER_S,
    Sites,
    SiteSeries,
    is_on_earth,
)

log = logging.getLogger(__name__)
SITES_PER_BATCH = 4096  # real files hold millions
SOLAR_VARIABLES = ("ghi", "dni", "dhi", "clearsky_ghi")
FILL_ATTRIBUTES = ("fill_value", "_FillValue", "missing_value")
USED_ATTRIBUTES = (
    *FILL_ATTRIBUTES,
    *("start_time", "sample_period", "scale_factor", "add_offset"),
    *("latitude", "longitude", "elevation"),
)


def is_rex(path: Path) -> bool:
    with _opened(path) as (arrays, _):
        return "meta" in arrays or "time_index" in arrays


def years(path: Path) -> range:
    """The years, in UTC, from the file's first time to its last."""
    with _opened(path) as (arrays, attributes):
        time = _read_times(path, arrays, attributes)
    return range(year_of(time[0]), year_of(time[-1]) + 1)


def coordinates(path: Path) -> tuple[float, float]:
    """The latitude and longitude of a file of one site, or NaN if it gives no valid ones."""
    with _opened(path) as (_, attributes):
        latitude = float(attributes.get("latitude", np.nan))
        longitude = float(attributes.get("longitude", np.nan))
    if is_on_earth(latitude, longitude):
        return latitude, longitude
    return np.nan, np.nan


def rex_sites(path: Path) -> Iterator[Sites]:
    """The sites in the file's table `meta`, in batches."""
    with _opened(path) as (arrays, _):
        meta = arrays.get("meta")
        if meta is None or not {"latitude", "longitude"} <= set(meta.dtype.names or ()):
            raise StudyError(f"{path}: has no `meta` with latitude and longitude. Fetch it again.")
        if _main_variable(path, arrays) == "wind_speed":
            log.warning(f"{path}: gives no height for `wind_speed`, which is assumed to be 100 m.")
        for start in range(0, len(meta), SITES_PER_BATCH):
            yield _sites_of(path, meta[start : start + SITES_PER_BATCH], start)


def read_records(path: Path, columns: list[int], year: int) -> Iterator[SiteSeries]:
    """The series of the sites in those columns, for `year` and one day on either side.

    The column of a file of one site is -1.
    """
    with _opened(path) as (arrays, attributes):
        name = _main_variable(path, arrays)
        is_power = name == "power"
        shape = arrays[name].shape
        time = _read_times(path, arrays, attributes)
        if shape[0] != len(time):
            raise StudyError(f"{path}: `{name}` must have one row for each time. Fetch it again.")
        first_row = int(time.searchsorted(np.datetime64(f"{year - 1}-12-31T00:00")))
        end_row = int(time.searchsorted(np.datetime64(f"{year + 1}-01-02T00:00")))
        rows = slice(first_row, end_row)
        series_names = [other for other in arrays if getattr(arrays[other], "shape", None) == shape]

        for column in columns:
            read = partial(_read_values, arrays, rows, column)
            values = read(name)
            is_impossible = values < 0
            if not is_power:
                is_impossible |= values > MAX_SPEED_M_PER_S
            faults = {
                i: f"{path}, row {first_row + i} of `{name}`: {values[i]:g} is impossible. "
                "Correct it, or mark it with the fill value."
                for i in np.flatnonzero(is_impossible).tolist()
            }
            values[is_impossible] = np.nan
            density = None
            if not is_power:
                density = air_density(series_names, read, _elevation_m(arrays, attributes, column))
            yield SiteSeries(time[rows], 0.0, values, is_power, faults, density)


def _sites_of(path: Path, meta: Any, first_column: int) -> Sites:
    """The sites in some rows of `meta`."""
    count = len(meta)
    column = first_column + np.arange(count)
    capacity_mw = meta["capacity"] if "capacity" in meta.dtype.names else np.full(count, np.nan)
    is_offshore = meta["offshore"] == 1 if "offshore" in meta.dtype.names else np.zeros(count, bool)
    is_invalid = ~is_on_earth(meta["latitude"], meta["longitude"]) | (capacity_mw < 0)
    if is_invalid.any():
        raise StudyError(
            f"{path}, `meta` row {column[first_true(is_invalid)]}: its latitude, longitude or "
            "capacity is missing or out of range. Correct it."
        )
    return Sites(
        name=np.char.add(f"{path.stem}:", column.astype("U10")),
        file=np.broadcast_to(str(path), count),
        member=np.full(count, ""),
        column=column,
        latitude=meta["latitude"].astype(float),
        longitude=meta["longitude"].astype(float),
        capacity_mw=capacity_mw.astype(float),
        power_curve=np.where(is_offshore, "offshore", ""),
    )


def _elevation_m(arrays: Any, attributes: Mapping[str, Any], column: int) -> float:
    if column >= 0 and "elevation" in arrays["meta"].dtype.names:
        return float(arrays["meta"][column]["elevation"])
    return float(attributes.get("elevation", np.nan))


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Any, Mapping[str, Any]]]:
    """A file's arrays by name, and its global attributes."""
    with naming_errors(path):
        if file_kind(path) == "hdf5":
            with h5py.File(path, "r", locking=False) as file:
                yield file, _attributes(file)
            return
        from scipy.io import netcdf_file  # slow to import, and seldom needed

        try:
            classic = netcdf_file(path, mmap=False)
        except (ValueError, TypeError, IndexError) as error:
            raise OSError(error) from None
        with classic:
            yield classic.variables, _attributes(classic)


def _attributes(holder: Any) -> dict[str, Any]:
    """Those attributes of a file or an array that are used, each as a single value."""
    if isinstance(holder, h5py.HLObject):
        stored = holder.attrs
    else:
        stored = {name: getattr(holder, name) for name in USED_ATTRIBUTES if hasattr(holder, name)}
    return {name: np.ravel(stored[name])[0] for name in USED_ATTRIBUTES if name in stored}


def _main_variable(path: Path, arrays: Any) -> str:
    """The name of the array to read: power if the file has it, or else wind speed."""
    for name in ("power", "windspeed_100m", "wind_speed"):
        if name == "wind_speed" and any(solar in arrays for solar in SOLAR_VARIABLES):
            raise StudyError(
                f"{path}: is a solar resource file, whose `wind_speed` is near the ground, and it "
                "has no `windspeed_100m`. Move it out of `wind.path`."
            )
        if name in arrays:
            return name
    raise StudyError(
        f"{path}: holds none of `power`, `windspeed_100m` and `wind_speed`. "
        "Fetch a file with power, or with wind speed at 100 m."
    )


def _read_times(path: Path, arrays: Any, attributes: Mapping[str, Any]) -> Times:
    """The time of each row, in UTC and to the minute."""
    if "time_index" in arrays:
        time = _parse_time_index(path, arrays["time_index"][:])
    elif {"start_time", "sample_period"} <= set(attributes):
        steps = np.arange(arrays[_main_variable(path, arrays)].shape[0])
        seconds = int(attributes["start_time"]) + int(attributes["sample_period"]) * steps
        time = (seconds // 60).astype("datetime64[m]")
    else:
        raise StudyError(
            f"{path}: has neither `time_index` nor the attributes `start_time` and "
            "`sample_period`, so it is not a WIND Toolkit file. Move it out of `wind.path`."
        )
    if len(time) < 2:
        raise StudyError(f"{path}: has fewer than two times. Fetch it again.")
    is_out_of_order = time[1:] <= time[:-1]
    if is_out_of_order.any():
        row = first_true(is_out_of_order) + 1
        raise StudyError(
            f"{path}, row {row} of its times: {time[row]} is a duplicate or out of order. "
            "Fetch the file again."
        )
    return time


def _parse_time_index(path: Path, timestamps: Any) -> Times:
    minutes = np.empty(len(timestamps), np.int64)
    for row, timestamp in enumerate(timestamps):
        try:
            text = timestamp.decode()
            time = datetime.fromisoformat(f"{text[:8]}T{text[8:]}" if text.isdigit() else text)
        except (ValueError, AttributeError):
            raise StudyError(
                f"{path}, row {row} of `time_index`: {timestamp!r} is not a time such as "
                "2012-01-01 00:00:00. Fetch the file again."
            ) from None
        minutes[row] = time.replace(tzinfo=time.tzinfo or UTC).timestamp() // 60
    return minutes.astype("datetime64[m]")


def _read_values(arrays: Any, rows: slice, column: int, name: str) -> Floats:
    """One site's values of one variable, unscaled, and with NaN for fill values."""
    array = arrays[name]
    attributes = _attributes(array)
    stored = np.asarray(array[rows] if column < 0 else array[rows, column])
    values = stored.astype(float)
    for attribute in FILL_ATTRIBUTES:
        if attribute in attributes:
            values[stored == attributes[attribute]] = np.nan
    values[np.abs(values) > 1e30] = np.nan  # netCDF's default fill value

    scale = float(attributes.get("scale_factor", 1))
    offset = float(attributes.get("add_offset", 0))
    # netCDF and pywtk multiply by the scale. rex divides by it, unless there is an offset. Since
    # integers are scaled in order to hold fractions, only rex writes a scale above 1.
    is_rex_scale = column >= 0 and not offset and scale > 1
    if not is_rex_scale:
        return np.asarray(values * scale + offset)
    is_integer = stored.dtype.kind in "iu"
    return np.asarray(values / scale if is_integer else values)
