"""The records of WIND Toolkit sites: where they are, and the series of one of them."""

from dataclasses import dataclass, fields

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts, Times

EARTH_RADIUS_KM = 6371.0088
# A higher speed is a marker such as 9999, which must not be mistaken for a storm.
MAX_SPEED_M_PER_S = 120.0


@dataclass(frozen=True)
class Sites:
    """Any number of sites. Each array has an entry for each site."""

    name: Texts
    file: Texts
    member: Texts  # the file within a zip archive, or ""
    column: Ints  # within an HDF5 file of many sites, or -1
    latitude: Floats
    longitude: Floats
    capacity_mw: Floats  # NaN where not known yet
    power_curve: Texts  # "" where not known yet

    @classmethod
    def one(cls, name: str, file: str, member: str, latitude: float, longitude: float) -> "Sites":
        """A site that has a file of its own."""
        return cls(
            name=np.array([name]),
            file=np.array([file]),
            member=np.array([member]),
            column=np.array([-1]),
            latitude=np.array([latitude]),
            longitude=np.array([longitude]),
            capacity_mw=np.array([np.nan]),
            power_curve=np.array([""]),
        )

    @classmethod
    def joined(cls, parts: list["Sites"]) -> "Sites":
        arrays = {
            field.name: np.concatenate([getattr(part, field.name) for part in parts])
            for field in fields(cls)
        }
        return cls(**arrays)

    def __len__(self) -> int:
        return len(self.name)

    def take(self, index: Ints | Bools) -> "Sites":
        arrays = {field.name: getattr(self, field.name)[index] for field in fields(self)}
        return Sites(**arrays)

    def source(self, i: int) -> str:
        """Where site `i` is stored, for messages."""
        column = f", site {self.column[i]}" if self.column[i] >= 0 else ""
        return source_name(str(self.file[i]), str(self.member[i])) + column

    def distance_km(self, latitude: float, longitude: float) -> Floats:
        """The great-circle distance of each site from that point."""
        here, there = np.radians(self.latitude), np.radians(latitude)
        across = np.sin(np.radians(self.longitude - longitude) / 2) ** 2
        haversine = np.sin((here - there) / 2) ** 2 + np.cos(here) * np.cos(there) * across
        return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


@dataclass(frozen=True)
class SiteHeader:
    """What a text file says about its site, before its series is read."""

    site: str  # the ID, or "" if it is not given
    latitude: float
    longitude: float
    is_techno_economic: bool  # its ID is then that of the site table; the API has other IDs
    years: range


@dataclass(frozen=True)
class SiteSeries:
    """One site's values in the order of time. NaN marks a gap or a fault."""

    time: Times  # to the minute, on the file's own clock
    utc_offset: float | None  # of that clock, in hours; None if the file does not say
    values: Floats
    is_power: bool  # the values are in MW; otherwise they are the speed at 100 m in m/s
    faults: dict[int, str]  # messages by position, at least for each day's first bad value
    density_kg_per_m3: Floats | None  # for each time or for all; None if unknown or not needed


def source_name(file: str, member: str) -> str:
    """The name of a file, or of a file within a zip archive, for messages."""
    return f"{file}:{member}" if member else file


def is_on_earth(latitude: Floats | float, longitude: Floats | float) -> Bools:
    """Whether coordinates are valid degrees. NaN is not."""
    return np.asarray((np.abs(latitude) <= 90) & (np.abs(longitude) <= 360))
