"""What a format must offer: a source of a system, or a source of wind."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Literal

from scenario_dispatch.readers.calendar import laid_wind, other_year
from scenario_dispatch.series import Series, Wind
from scenario_dispatch.system import Fleet, PlacedPlants, Plants, System, Units

Part = Literal["load", "wind", "renewables", "network", "day-ahead"]


class SystemSource(ABC):
    """A grid with its own series. It is made from `system.path` and `wind.plants`."""

    own_load: str  # its origin, for the report
    own_wind: str  # its kind and its origin

    @abstractmethod
    def files(self, *parts: Part) -> list[Path]:
        """The raw files of its units and plants, and of those other parts."""

    @abstractmethod
    def system(
        self,
        interval_minutes: int,
        network: bool,
        renewable_series: bool,
        load: Series | None = None,
    ) -> System:
        """`load` replaces its own, which is then not read."""

    @abstractmethod
    def size(self) -> tuple[int, int]:
        """How many buses and generators it lists, by which jobs ask for memory and time."""

    @abstractmethod
    def plants(self) -> Plants: ...

    @abstractmethod
    def placed_plants(self) -> PlacedPlants: ...

    @abstractmethod
    def load(self, interval_minutes: int) -> Series: ...

    @abstractmethod
    def wind(self, interval_minutes: int) -> Wind: ...

    @abstractmethod
    def fleet(self, units: Units, renewable_series: bool) -> Fleet:
        """What a commitment needs to know of the units that `system` gave."""

    def day_ahead(self, part: Part) -> Series | None:
        """The hourly forecast of its own load or wind, if it has one."""
        return None


@dataclass(frozen=True)
class WindSource(ABC):
    """Wind for a system's plants. A subclass's own fields are the settings that it reads.

    Each is a key under `wind`, one under `system` with `system_` before it, or `load_is_metered`.
    """

    system: SystemSource
    interval_minutes: int

    has_sites: ClassVar[bool] = False
    is_metered: ClassVar[bool] = False
    # Slow sources are read on a cluster's nodes, and their windows are not checked at start-up.
    is_slow: ClassVar[bool] = False

    @property
    def follows_load(self) -> bool:
        """Whether it is laid on the load's calendar."""
        return True

    @abstractmethod
    def described(self) -> str:
        """Its kind and its origin, for the report."""

    @abstractmethod
    def files(self) -> list[Path]:
        """The raw files that `read` needs, downloads aside. Bad settings are raised here."""

    @abstractmethod
    def read(self) -> Wind: ...

    @property
    def downloads(self) -> bool:
        return False

    def fetch(self) -> list[Path]:
        """Download what `read` needs, and say where it lies."""
        return []

    def day_ahead(self) -> Series | None:
        """The hourly forecast of this wind, if there is one."""
        return None

    def sites(self) -> list[dict[str, Any]]:
        """The rows of `sites.csv`."""
        return []


@dataclass(frozen=True)
class OwnWind(WindSource):
    """The series that come with the system."""

    load_is_metered: bool

    @property
    def follows_load(self) -> bool:
        return self.load_is_metered

    def described(self) -> str:
        return self.system.own_wind

    def files(self) -> list[Path]:
        return self.system.files("wind", "load") if self.follows_load else self.system.files("wind")

    def read(self) -> Wind:
        wind = self.system.wind(self.interval_minutes)
        if self.follows_load:
            load = self.system.load(self.interval_minutes)
            if year := other_year(wind.output, load):
                return laid_wind(wind, load, year)
        return wind

    def day_ahead(self) -> Series | None:
        return self.system.day_ahead("wind")
