"""WIND Toolkit sites: where they are, and what one of them recorded."""

from dataclasses import dataclass, fields

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts, Times

EARTH_RADIUS_KM = 6371.0088
MAX_SPEED = 120.0  # m/s; more is a stand-in such as 9999, which would pass for a storm cut-out


@dataclass(frozen=True)
class Sites:
    """Each array has one entry a site."""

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
        values = (name, file, member, -1, latitude, longitude, np.nan, "")
        return cls(*(np.array([value]) for value in values))

    @classmethod
    def joined(cls, parts: list["Sites"]) -> "Sites":
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))

    def __len__(self) -> int:
        return len(self.name)

    def take(self, index: Ints | Bools) -> "Sites":
        return Sites(*(getattr(self, field.name)[index] for field in fields(self)))

    def source(self, i: int) -> str:
        """For messages."""
        column = f", site {self.column[i]}" if self.column[i] >= 0 else ""
        return source_name(str(self.file[i]), str(self.member[i])) + column

    def distance_km(self, latitude: float, longitude: float) -> Floats:
        """Along the great circle."""
        here, there = np.radians(self.latitude), np.radians(latitude)
        across = np.sin(np.radians(self.longitude - longitude) / 2) ** 2
        haversine = np.sin((here - there) / 2) ** 2 + np.cos(here) * np.cos(there) * across
        return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


@dataclass(frozen=True)
class Record:
    """One site's values in time order. NaN marks a gap or a fault."""

    time: Times  # minutes, on the file's own clock
    utc_offset: float | None  # of that clock; None if the file does not say
    values: Floats
    is_power: bool  # MW; else m/s at 100 m
    faults: dict[int, str]  # the message for each day's first bad entry, by its position
    density: Floats | None  # kg/m³, for each time or for all; None if not known or not needed


def source_name(file: str, member: str) -> str:
    return f"{file}:{member}" if member else file
