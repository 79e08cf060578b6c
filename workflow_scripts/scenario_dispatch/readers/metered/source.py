"""The sources behind `wind.source: metered`, `solar.path` and `load.path`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.cleaning import Meter
from scenario_dispatch.readers.metered.header import Column
from scenario_dispatch.readers.metered.plants import matched_to_load, metered_profiles
from scenario_dispatch.readers.metered.readings import read_column
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.metered.sheets import list_files
from scenario_dispatch.readers.sources import ProfileSource


@dataclass(frozen=True)
class MeteredWind(ProfileSource):
    """Wind from an operator's files. The fields are its settings."""

    path: str
    column: Column | dict[str, str | int]  # one for all plants, or one for each plant
    time: Column
    time_zone: str | None
    timestamps: str | None
    unit: str | None
    where: dict[str, str]
    inherited: dict[str, list[str]]
    capacity_mw: float | None
    year: int
    system_utc_offset: float
    load_is_metered: bool

    is_metered = True
    key: ClassVar[str] = "wind"  # the config's section, and the kind of plant

    @property
    def follows_load(self) -> bool:
        return not self.load_is_metered

    def described(self) -> str:
        return f"metered, from {self.path}"

    def files(self) -> list[Path]:
        system_files = self.system.files("load") if self.follows_load else self.system.files()
        return system_files + self._metered_files()

    def read(self) -> Profiles:
        plants = self.system.plants(self.key)
        files = self._metered_files()
        plant_columns = self._column_of_each(plants.name.tolist())
        distinct_columns = list(dict.fromkeys(plant_columns))
        settings = FileSettings(
            key=self.key,
            utc_offset=self.system_utc_offset,
            time_zone=self.time_zone,
            timestamps=self.timestamps,
            unit=self.unit,
            where=self.where,
            inherited=self.inherited,
            time=self.time,
        )
        profiles = metered_profiles(
            [read_column(files, column, settings) for column in distinct_columns],
            np.array([distinct_columns.index(column) for column in plant_columns]),
            plants,
            self.capacity_mw,
            self.interval_minutes,
            self.key,
        )
        if not self.follows_load:
            return profiles
        load = self.system.load(self.interval_minutes)
        return matched_to_load(profiles, load, self.year, "wind.year")

    def _metered_files(self) -> list[Path]:
        if not self.path:
            raise StudyError("wind.path: `wind.source: metered` needs the file, or its folder.")
        return list_files(self.path, self.key)

    def _column_of_each(self, plants: list[str]) -> list[Column]:
        if not isinstance(self.column, dict):
            return [self.column] * len(plants)
        fix = f"Give one for each of {', '.join(plants)}."
        for name in self.column:
            if name not in plants:
                raise StudyError(f"{self.key}.column: names an unknown plant, {name}. {fix}")
        for name in plants:
            if name not in self.column:
                raise StudyError(f"{self.key}.column: gives no column for {name}. {fix}")
        return [self.column[name] for name in plants]


class MeteredSolar(MeteredWind):
    key = "solar"


class MeteredLoad:
    """The total load from an operator's files. `settings` are fields of `FileSettings`."""

    def __init__(self, path: str, column: Column, **settings: Any) -> None:
        self.path = path
        self._column = column
        self._settings = FileSettings("load", **settings)

    def files(self) -> list[Path]:
        return list_files(self.path, "load")

    def read(self, interval_minutes: int) -> Series:
        parts = read_column(self.files(), self._column, self._settings)
        load, _ = Meter(parts, interval_minutes, capacity_mw=None).series()
        return load
