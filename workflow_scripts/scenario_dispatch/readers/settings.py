"""The settings by which a study's files are read, as records that a job can be given."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from scenario_dispatch.readers import formats
from scenario_dispatch.readers.added_plants import Added
from scenario_dispatch.readers.sources import ProfileSource, SystemSource


@dataclass(frozen=True)
class SystemSettings:
    """Where the system comes from."""

    path: str | None  # None is the packaged RTS-GMLC
    wind_plants: Added
    solar_plants: Added | None  # None leaves solar among the units
    metered_load: Mapping[str, Any] | None  # the keyword arguments of `MeteredLoad`

    def open(self) -> SystemSource:
        return formats.open_system(
            self.path, self.wind_plants, self.metered_load, self.solar_plants
        )

    def formats(self) -> list[str]:
        """Name the formats whose code reads this system."""
        own = formats.system_format(self.path)
        return [own] if self.metered_load is None else [own, formats.METERED_LOAD]


@dataclass(frozen=True)
class ProfileSettings:
    """Where the wind, or the solar, comes from."""

    format: str  # one of the values of `formats.SOURCES`
    options: Mapping[str, Any]  # the fields of that format's class

    @classmethod
    def of(cls, source: str, offered: Mapping[str, Any]) -> "ProfileSettings":
        """Keep those of the `offered` settings that the source reads."""
        format_name = formats.SOURCES[source]
        names = {field.name for field in fields(formats.imported(format_name))}
        return cls(format_name, {name: offered[name] for name in sorted(names & offered.keys())})

    def open(self, system: SystemSource) -> ProfileSource:
        source: ProfileSource = formats.imported(self.format)(system, **self.options)
        return source


@dataclass(frozen=True)
class ForecastSettings:
    """How a file of forecasts is read."""

    key: str  # its section of the config, for messages
    path: str
    of: str  # "wind", "solar" or "load"
    quantiles: Mapping[str, str | int]  # a column for each probability
    point: str | int | None  # or else the column of a point forecast
    # It is rescaled from this capacity to the plants', or else by `scale`.
    capacity_mw: float | None
    has_own_capacity: bool  # False if that capacity is the metered series'
    scale: float
    year: int | None  # the year that is matched to the load's dates; None keeps its dates
    file_options: Mapping[str, Any]  # the keyword arguments of `FileSettings`
