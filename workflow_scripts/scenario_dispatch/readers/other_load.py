"""A system whose load comes from `load.path`."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from scenario_dispatch.data.cost_curves import Curve
from scenario_dispatch.data.flexibility import Batteries
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.system import Fleet, PlacedPlants, Plants, System, Units
from scenario_dispatch.readers.metered.source import MeteredLoad
from scenario_dispatch.readers.sources import OwnTerms, Part, SystemSource


class WithMeteredLoad(SystemSource):
    """Replaces the load of another source, and passes all other requests on to it."""

    def __init__(self, own: SystemSource, **meter: Any) -> None:
        self._own = own
        self._meter = MeteredLoad(**meter)
        self.own_wind = own.own_wind
        self.own_solar = own.own_solar
        self.own_load = f"metered, from {self._meter.path}"

    def files(self, *parts: Part) -> list[Path]:
        other_parts = [part for part in parts if part != "load"]
        files = self._own.files(*other_parts)
        if "load" in parts:
            return files + self._meter.files()
        return files

    def system(
        self,
        interval_minutes: int,
        network: bool,
        renewable_series: bool,
        load: Series | None = None,
    ) -> System:
        load = load or self.load(interval_minutes)
        return self._own.system(interval_minutes, network, renewable_series, load)

    def size(self) -> tuple[int, int]:
        return self._own.size()

    def plants(self, key: str = "wind", *, needed: bool = True) -> Plants:
        return self._own.plants(key, needed=needed)

    def solar(self, interval_minutes: int) -> Profiles:
        return self._own.solar(interval_minutes)

    def placed_plants(self) -> PlacedPlants:
        return self._own.placed_plants()

    def load(self, interval_minutes: int) -> Series:
        return self._meter.read(interval_minutes)

    def wind(self, interval_minutes: int) -> Profiles:
        return self._own.wind(interval_minutes)

    def fleet(self, units: Units, renewable_series: bool) -> Fleet:
        return self._own.fleet(units, renewable_series)

    def curves(self, units: Units, renewable_series: bool) -> list[Curve]:
        return self._own.curves(units, renewable_series)

    def batteries(self, interval_minutes: int) -> Batteries:
        return self._own.batteries(interval_minutes)

    def own_terms(self) -> OwnTerms:
        return self._own.own_terms()

    def unused(self, used: Collection[Path]) -> list[tuple[str, str]]:
        return self._own.unused(used)
