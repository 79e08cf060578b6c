"""What a format must offer: a source of a system, or a source of wind or solar."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar, Literal

from scenario_dispatch.data.cost_curves import Curve
from scenario_dispatch.data.flexibility import Batteries
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.system import Fleet, PlacedPlants, PlantCosts, Plants, System, Units
from scenario_dispatch.readers.calendar import matched_profiles, other_year

Part = Literal[
    "load",
    "wind",
    "solar",
    "renewables",
    "network",
    "day-ahead",
    "solar day-ahead",
    "batteries",
    "fleet",
]


@dataclass(frozen=True)
class OwnTerms:
    """What a system's files say of how it is run, and what a study therefore takes by default."""

    uses_storage: bool = False  # for `balancing.system_batteries: null`
    cost_curves: str | None = None  # for `system.cost_curves: null`
    plant_costs: PlantCosts = field(default_factory=PlantCosts)
    committable_units: int = 0  # that the files mark so


class SystemSource(ABC):
    """A grid with its own series. It is made from `system.path`, `wind.plants` and `solar.plants`.

    The last is None unless solar is read by itself, with `solar`, and so is not among the units.
    """

    own_load: str  # its origin, for the report
    own_wind: str  # its kind and its origin
    own_solar: str

    @abstractmethod
    def files(self, *parts: Part) -> list[Path]:
        """List the raw files of its units and plants, and of those other parts."""

    @abstractmethod
    def system(
        self,
        interval_minutes: int,
        network: bool,
        renewable_series: bool,
        load: Series | None = None,
    ) -> System:
        """Read the whole grid, or else its copper plate. `load` replaces its own load."""

    @abstractmethod
    def size(self) -> tuple[int, int]:
        """Count its buses and generators, from which jobs estimate their memory and time."""

    @abstractmethod
    def plants(self, key: str = "wind", *, needed: bool = True) -> Plants:
        """List the wind or the solar plants. If they are `needed`, having none is an error."""

    @abstractmethod
    def solar(self, interval_minutes: int) -> Profiles: ...

    @abstractmethod
    def placed_plants(self) -> PlacedPlants: ...

    @abstractmethod
    def load(self, interval_minutes: int) -> Series: ...

    @abstractmethod
    def wind(self, interval_minutes: int) -> Profiles: ...

    @abstractmethod
    def fleet(self, units: Units, renewable_series: bool) -> Fleet:
        """Read what a commitment needs to know of the units that `system` gave."""

    @abstractmethod
    def curves(self, units: Units, renewable_series: bool) -> list[Curve]:
        """Read the cost curves of the units that `system` gave."""

    @abstractmethod
    def batteries(self, interval_minutes: int) -> Batteries:
        """Read its own storage units, for its `Roster`.

        This is apart from `system`, so that their file makes no study without them run again.
        """

    def own_terms(self) -> OwnTerms:
        return OwnTerms()

    def unused(self, used: Collection[Path]) -> list[tuple[str, str]]:
        """List its files that are not among those `used`, each with the reason."""
        return []

    def day_ahead(self, part: Part) -> Series | None:
        """Read the hourly forecast of its own load, wind or solar, if it has one."""
        return None

    def names_day_ahead(self, part: Part) -> bool:
        """Say whether it names a day-ahead series of that part, even if that is the real one."""
        return False


@dataclass(frozen=True)
class ProfileSource(ABC):
    """Wind or solar for a system's plants. A subclass's own fields are the settings that it reads.

    Each field is a key under `wind` or `solar`, a key under `system` with `system_` before it,
    `load_is_metered` or `is_needed`.
    """

    system: SystemSource
    interval_minutes: int

    has_sites: ClassVar[bool] = False
    is_metered: ClassVar[bool] = False
    # Slow sources are read on a cluster's nodes, and their windows are not checked at start-up.
    is_slow: ClassVar[bool] = False

    @property
    def follows_load(self) -> bool:
        """Whether its days are matched to the load's dates."""
        return True

    @abstractmethod
    def described(self) -> str:
        """Say what kind it is and where it comes from, for the report."""

    @abstractmethod
    def files(self) -> list[Path]:
        """List the raw files that `read` needs, without downloads. Bad settings raise an error."""

    @abstractmethod
    def read(self) -> Profiles: ...

    @property
    def downloads(self) -> bool:
        return False

    def fetch(self) -> list[Path]:
        """Download what `read` needs, and list the files."""
        return []

    def sites(self) -> list[dict[str, Any]]:
        """Return the rows of `sites.csv`."""
        return []


@dataclass(frozen=True)
class OwnWind(ProfileSource):
    """The series that come with the system."""

    load_is_metered: bool
    is_needed: bool  # a system may have no wind, unless wind is uncertain

    @property
    def is_absent(self) -> bool:
        return not len(self.system.plants(needed=self.is_needed).name)

    @property
    def follows_load(self) -> bool:
        return self.load_is_metered or self.is_absent

    def described(self) -> str:
        return "absent" if self.is_absent else self.system.own_wind

    def files(self) -> list[Path]:
        return self.system.files("wind", "load") if self.follows_load else self.system.files("wind")

    def read(self) -> Profiles:
        if self.is_absent:
            return Profiles.none(self.system.load(self.interval_minutes))
        return _matched_to_load(self, self.system.wind(self.interval_minutes))


@dataclass(frozen=True)
class OwnSolar(ProfileSource):
    load_is_metered: bool

    @property
    def follows_load(self) -> bool:
        return self.load_is_metered

    def described(self) -> str:
        return self.system.own_solar

    def files(self) -> list[Path]:
        self.system.plants("solar")
        return (
            self.system.files("solar", "load") if self.follows_load else self.system.files("solar")
        )

    def read(self) -> Profiles:
        return _matched_to_load(self, self.system.solar(self.interval_minutes))


def _matched_to_load(source: ProfileSource, output: Profiles) -> Profiles:
    if source.follows_load:
        load = source.system.load(source.interval_minutes)
        if year := other_year(output.output, load):
            return matched_profiles(output, load, year)
    return output
