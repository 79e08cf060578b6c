"""HDF5 files in the rex layout, which hold many sites, and netCDF files of one site."""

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
from scenario_dispatch.readers.wind_toolkit.air import air_density
from scenario_dispatch.readers.wind_toolkit.folder import kind_of, reading
from scenario_dispatch.readers.wind_toolkit.sites import MAX_SPEED, Record, Sites

log = logging.getLogger(__name__)
META_ROWS = 4096
SOLAR = ("ghi", "dni", "dhi", "clearsky_ghi")
FILL_VALUES = {"fill_value", "_FillValue", "missing_value"}


def is_rex(path: Path) -> bool:
    with _opened(path) as (arrays, _):
        return "meta" in arrays or "time_index" in arrays


def years(path: Path) -> range:
    with _opened(path) as (arrays, attributes):
        time = _time(path, arrays, attributes).astype("datetime64[Y]").astype(int) + 1970
    return range(time[0], time[-1] + 1)


def place(path: Path) -> tuple[float, float]:
    """The latitude and longitude of a file of one site, NaN if it does not give them."""
    with _opened(path) as (_, attributes):
        latitude, longitude = (float(attributes.get(n, np.nan)) for n in ("latitude", "longitude"))
    return (
        (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 360 else (np.nan, np.nan)
    )


def rex_sites(path: Path) -> Iterator[Sites]:
    """A few thousand at a time: real files hold millions."""
    with _opened(path) as (arrays, _):
        meta = arrays.get("meta")
        if meta is None or not {"latitude", "longitude"} <= set(meta.dtype.names or ()):
            raise StudyError(f"{path}: has no `meta` with latitude and longitude. Fetch it again.")
        if _variable(path, arrays) == "wind_speed":
            log.warning(f"{path}: gives no height for `wind_speed`, which is taken to be 100 m.")
        for start in range(0, len(meta), META_ROWS):
            rows = meta[start : start + META_ROWS]
            column, given = start + np.arange(len(rows)), rows.dtype.names
            capacity_mw = rows["capacity"] if "capacity" in given else np.full(len(rows), np.nan)
            sound = (np.abs(rows["latitude"]) <= 90) & (np.abs(rows["longitude"]) <= 360)
            for i in np.flatnonzero(~sound | (capacity_mw < 0))[:1]:
                raise StudyError(
                    f"{path}, `meta` row {column[i]}: its latitude, longitude or capacity is "
                    "missing or out of range. Correct it."
                )
            offshore = rows["offshore"] == 1 if "offshore" in given else np.zeros(len(rows), bool)
            yield Sites(
                name=np.char.add(f"{path.stem}:", column.astype("U10")),
                file=np.broadcast_to(str(path), len(rows)),
                member=np.full(len(rows), ""),
                column=column,
                latitude=rows["latitude"].astype(float),
                longitude=rows["longitude"].astype(float),
                capacity_mw=capacity_mw.astype(float),
                power_curve=np.where(offshore, "offshore", ""),
            )


def read_records(path: Path, columns: list[int], year: int) -> Iterator[Record]:
    """Only those sites (-1 for a file of one), and only `year` with a day on either side."""
    with _opened(path) as (arrays, attributes):
        name = _variable(path, arrays)
        data, time = arrays[name], _time(path, arrays, attributes)
        ends = np.array([str(year), str(year + 1)], "datetime64[D]") + np.array([-1, 1])
        rows = slice(*map(int, time.searchsorted(ends.astype(time.dtype))))
        if data.shape[0] != len(time):
            raise StudyError(f"{path}: `{name}` has not one row for each time. Fetch it again.")
        for column in columns:
            read = partial(_read, arrays, rows, column)
            values = read(name)
            bad = (values < 0) | ((values > MAX_SPEED) & (name != "power"))
            faults = {
                int(i): f"{path}, row {rows.start + i} of `{name}`: {values[i]:g} is impossible. "
                "Correct it, or mark it with the fill value."
                for i in np.flatnonzero(bad)
            }
            values[bad] = np.nan
            density = None
            if name != "power":
                timed = [
                    other for other in arrays if getattr(arrays[other], "shape", 0) == data.shape
                ]
                density = air_density(timed, read, _elevation_m(arrays, attributes, column))
            yield Record(time[rows], 0.0, values, name == "power", faults, density)


def _elevation_m(arrays: Any, attributes: Mapping[str, Any], column: int) -> float:
    if column >= 0 and "elevation" in arrays["meta"].dtype.names:
        return float(arrays["meta"][column]["elevation"])
    return float(attributes.get("elevation", np.nan))


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Any, Mapping[str, Any]]]:
    """A file's arrays by name, and its global attributes."""
    with reading(path):
        if kind_of(path) == "hdf5":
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
    stored = holder.attrs if isinstance(holder, h5py.HLObject) else holder._attributes
    wanted = ("start_time", "sample_period", "scale_factor", "add_offset", *FILL_VALUES)
    wanted += ("latitude", "longitude", "elevation")
    return {name: np.ravel(stored[name])[0] for name in wanted if name in stored}


def _variable(path: Path, arrays: Any) -> str:
    for name in ("power", "windspeed_100m", "wind_speed"):
        if name == "wind_speed" and any(solar in arrays for solar in SOLAR):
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


def _time(path: Path, arrays: Any, attributes: Mapping[str, Any]) -> Times:
    """In UTC, to the minute."""
    if "time_index" in arrays:
        time = _parsed(path, arrays["time_index"][:])
    elif {"start_time", "sample_period"} <= set(attributes):
        steps = np.arange(arrays[_variable(path, arrays)].shape[0])
        seconds = int(attributes["start_time"]) + int(attributes["sample_period"]) * steps
        time = (seconds // 60).astype("datetime64[m]")
    else:
        raise StudyError(
            f"{path}: has neither `time_index` nor the attributes `start_time` and "
            "`sample_period`, so it is no WIND Toolkit file. Move it out of `wind.path`."
        )
    if len(time) < 2:
        raise StudyError(f"{path}: has fewer than two times. Fetch it again.")
    for i in np.flatnonzero(np.diff(time).astype(np.int64) <= 0)[:1]:
        raise StudyError(
            f"{path}, row {i + 1} of its times: {time[i + 1]} is a duplicate or out of order. "
            "Fetch the file again."
        )
    return time


def _parsed(path: Path, stamps: Any) -> Times:
    minutes = np.empty(len(stamps), np.int64)
    for row, stamp in enumerate(stamps):
        try:
            text = stamp.decode()
            moment = datetime.fromisoformat(f"{text[:8]}T{text[8:]}" if text.isdigit() else text)
        except (ValueError, AttributeError):
            raise StudyError(
                f"{path}, row {row} of `time_index`: {stamp!r} is not a time such as "
                "2012-01-01 00:00:00. Fetch the file again."
            ) from None
        minutes[row] = moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() // 60
    return minutes.astype("datetime64[m]")


def _read(arrays: Any, rows: slice, column: int, name: str) -> Floats:
    data = arrays[name]
    stored, attributes = (
        np.asarray(data[rows] if column < 0 else data[rows, column]),
        _attributes(data),
    )
    values = stored.astype(float)
    for fill in FILL_VALUES & set(attributes):
        values[stored == attributes[fill]] = np.nan
    values[np.abs(values) > 1e30] = np.nan  # netCDF's default fill value
    scale, offset = float(attributes.get("scale_factor", 1)), float(attributes.get("add_offset", 0))
    # netCDF and pywtk multiply, as rex does where there is an offset; else rex divides. Whole
    # numbers are packed to resolve fractions, so the factor's size tells pywtk's from rex's.
    if column >= 0 and not offset and scale > 1:
        return np.asarray(values / scale if stored.dtype.kind in "iu" else values)
    return np.asarray(values * scale + offset)
