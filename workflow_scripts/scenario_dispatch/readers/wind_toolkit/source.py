"""The source behind `wind.source: wind-toolkit`. It fetches, chooses and adds up sites."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.sources import ProfileSource
from scenario_dispatch.readers.wind_toolkit.aggregate import aggregate
from scenario_dispatch.readers.wind_toolkit.alignment import Calendar
from scenario_dispatch.readers.wind_toolkit.assignment import Assignment, assign
from scenario_dispatch.readers.wind_toolkit.catalogue import find_sites
from scenario_dispatch.readers.wind_toolkit.download import (
    fetch_site_table,
    fetch_sites,
    sites_to_fetch,
)
from scenario_dispatch.readers.wind_toolkit.folder import list_files


@dataclass(frozen=True)
class ToolkitWind(ProfileSource):
    """Wind from WIND Toolkit sites. The fields are its settings."""

    path: str
    year: int
    site_table: str | None
    site_capacity_mw: float
    power_curve: str
    wake_factor: float
    utc_offset: float | None
    far_km: float
    download: bool
    site_table_url: str
    site_url: str
    system_utc_offset: float

    has_sites = True
    is_slow = True

    def described(self) -> str:
        return f"simulated, the WIND Toolkit's {self.year} from {self.path}"

    def files(self) -> list[Path]:
        """The load's files are among them, because the wind is matched to the load's dates."""
        if not self.path:
            raise StudyError(
                "wind.path: `wind.source: wind-toolkit` needs the folder that holds the files, or "
                "that `wind.download: true` is to fill."
            )
        if self.download and "{site}" not in self.site_url:
            raise StudyError("wind.site_url: must hold {site}, which stands for the site's ID.")
        if self._site_table_path and not self._site_table_path.is_file():
            raise StudyError(
                f"wind.site_table: {self._site_table_path} is not a file. Correct the path."
            )
        files = list(self.system.files("load"))
        if self._site_table_path:
            files.append(self._site_table_path)
        if not self.download:
            files += list_files(self.path)
        return files

    def read(self) -> Profiles:
        load = self.system.load(self.interval_minutes)
        calendar = Calendar(
            load.first_day, load.days, self.interval_minutes, self.system_utc_offset, self.year
        )
        wind = aggregate(self._assignment, calendar, self.wake_factor, self.utc_offset)
        return wind.with_origin(year=self.year)

    @property
    def downloads(self) -> bool:
        return self.download

    def fetch(self) -> list[Path]:
        table = self._site_table_path or fetch_site_table(
            self.site_table_url, Path(self.path).expanduser()
        )
        fetch_sites(self._assignment.sites, self.site_url)
        return [table, *map(Path, self._assignment.sites.file)]

    def sites(self) -> list[dict[str, Any]]:
        return self._assignment.rows()

    @property
    def _site_table_path(self) -> Path | None:
        return Path(self.site_table).expanduser() if self.site_table else None

    @cached_property
    def _assignment(self) -> Assignment:
        plants = self.system.placed_plants()
        if self.download:
            batches = iter([sites_to_fetch(Path(self.path).expanduser(), self._site_table_path)])
        else:
            batches = find_sites(self.path, self.year, self._site_table_path)
        return assign(plants, batches, self.site_capacity_mw, self.power_curve, self.far_km)
