"""The settings by which a study's files are read, as records that a job can be given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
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
        names = {one.name for one in fields(formats.imported(format_name))}
        return cls(format_name, {name: offered[name] for name in sorted(names & offered.keys())})

    def open(self, system: SystemSource) -> ProfileSource:
        source: ProfileSource = formats.imported(self.format)(system, **self.options)
        return source


@dataclass(frozen=True)
class ValueColumns:
    """The columns that hold a forecast's values. The fields are its keys in the config."""

    point: str | int | None = None  # or a covariate's `column`
    quantiles: Mapping[str, str | int] | str = field(default_factory=dict)  # or a pattern
    members: Sequence[str | int] | str | int = ()  # a pattern; with `value`, the column of names
    probability: str | int | None = None
    value: str | int | None = None
    is_covariate: bool = False

    @property
    def has_members(self) -> bool:
        return bool(self.members)

    @property
    def row_key(self) -> str | int | None:
        """The column of each row's probability or member, if each has a row of its own."""
        if self.value is not None and self.members and isinstance(self.members, str | int):
            return self.members
        return self.probability


@dataclass(frozen=True)
class ForecastSettings:
    """How a file of forecasts, or of a covariate, is read."""

    key: str  # its section of the config, for messages
    path: str
    of: str  # "wind", "solar" or "load": the series whose dates and scale it follows
    values: ValueColumns
    capacity_mw: float | None  # from which it is rescaled, if that is not the series' own
    file_options: Mapping[str, Any]  # the keyword arguments of `FileSettings`
