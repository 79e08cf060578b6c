"""`wind.source: metered`, `solar.path` and `load.path`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.cleaning import Meter
from scenario_dispatch.readers.metered.header import Column
from scenario_dispatch.readers.metered.plants import laid_on_load, metered_wind
from scenario_dispatch.readers.metered.readings import FileSettings, read_column
from scenario_dispatch.readers.metered.sheets import list_files
from scenario_dispatch.readers.sources import WindSource


@dataclass(frozen=True)
class MeteredWind(WindSource):
    path: str
    column: Column | dict[str, str | int]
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
    key: ClassVar[str] = "wind"

    @property
    def follows_load(self) -> bool:
        return not self.load_is_metered

    def described(self) -> str:
        return f"metered, from {self.path}"

    def files(self) -> list[Path]:
        own = self.system.files("load") if self.follows_load else self.system.files()
        return own + self._own_files()

    def read(self) -> Profiles:
        plants, files = self.system.plants(self.key), self._own_files()
        wanted = self._column_of(plants.name.tolist())
        distinct = list(dict.fromkeys(wanted))
        own = self.time_zone, self.timestamps, self.unit, self.where, self.inherited
        settings = FileSettings(self.key, self.system_utc_offset, *own, time=self.time)
        wind = metered_wind(
            [read_column(files, column, settings) for column in distinct],
            np.array([distinct.index(column) for column in wanted]),
            plants,
            self.capacity_mw,
            self.interval_minutes,
            self.key,
        )
        if not self.follows_load:
            return wind
        return laid_on_load(wind, self.system.load(self.interval_minutes), self.year, "wind.year")

    def _own_files(self) -> list[Path]:
        if not self.path:
            raise StudyError("wind.path: `wind.source: metered` needs the file, or its folder.")
        return list_files(self.path, self.key)

    def _column_of(self, plants: list[str]) -> list[Column]:
        if not isinstance(self.column, dict):
            return [self.column] * len(plants)
        for name in sorted(set(self.column) ^ set(plants), key=lambda name: name in plants):
            cause = "gives no column for" if name in plants else "names an unknown plant,"
            raise StudyError(
                f"{self.key}.column: {cause} {name}. Give one for each of {', '.join(plants)}."
            )
        return [self.column[name] for name in plants]


class MeteredSolar(MeteredWind):
    key = "solar"


class MeteredLoad:
    def __init__(self, path: str, column: Column, **settings: Any) -> None:
        self.path, self._column, self._settings = path, column, FileSettings("load", **settings)

    def files(self) -> list[Path]:
        return list_files(self.path, "load")

    def read(self, interval_minutes: int) -> Series:
        parts = read_column(self.files(), self._column, self._settings)
        return Meter(parts, interval_minutes, None).series()[0]
