"""Where one study's system, wind, solar and forecasts come from, and which files those are."""

import json
from dataclasses import asdict, dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from scenario_dispatch.data.flexibility import Flexibility
from scenario_dispatch.data.forecast import ITSELF
from scenario_dispatch.data.system import System
from scenario_dispatch.readers.balancing_settings import BalancingSettings
from scenario_dispatch.readers.flexibility import select_flexibility
from scenario_dispatch.readers.forecasts.keys import settings_of_covariate, settings_of_forecast
from scenario_dispatch.readers.formats import SystemOptions, usual_utc_offset, with_storage
from scenario_dispatch.readers.settings import ForecastSettings, ProfileSettings, SystemSettings
from scenario_dispatch.readers.sources import Part, ProfileSource, SystemSource
from scenario_dispatch.workflow.settings.config import Config
from scenario_dispatch.workflow.settings.data_sections import SolarSettings

# For each setting that a file inherits: its value, and the key that it comes from.
Inherited = dict[str, list[str]]


@dataclass(frozen=True, eq=False)
class Sources:
    config: Config

    @cached_property
    def _plain(self) -> dict[str, Any]:
        return self.config.plain()

    @property
    def has_solar(self) -> bool:
        """Whether solar is read by itself. `system.renewable_series` leaves it among the units."""
        return "solar" in self.config.uncertain or self.config.solar != SolarSettings()

    @property
    def has_metered_data(self) -> bool:
        return self.wind.is_metered or bool(self.config.load.path or self.config.solar.path)

    # Settings

    @property
    def utc_offset(self) -> float:
        system = self.config.system
        return usual_utc_offset(system.path) if system.utc_offset is None else system.utc_offset

    @cached_property
    def system_settings(self) -> SystemSettings:
        metered_load = None
        if self.config.load.path is not None:
            metered_load = {key: one for key, one in self._plain["load"].items() if key != "scale"}
            metered_load["utc_offset"] = self.utc_offset
            metered_load["inherited"] = self._inherited("wind")
        return SystemSettings(
            path=self.config.system.path,
            wind_plants=self._plain["wind"]["plants"],
            solar_plants=self._plain["solar"]["plants"] if self.has_solar else None,
            metered_load=metered_load,
        )

    @property
    def system_settings_for_wind(self) -> SystemSettings:
        """Without the settings that do not affect the wind, so that they do not read it again."""
        settings = replace(self.system_settings, solar_plants=None)
        return settings if self.wind.follows_load else replace(settings, metered_load=None)

    @cached_property
    def balancing_settings(self) -> BalancingSettings:
        config = self.config
        # On its own schedule, a cell is dispatched knowing the wind.
        lead_minutes = 0 if config.decision == "commitment" else config.lead_minutes
        uses_storage = self.system.own_terms().uses_storage
        return config.balancing.at_lead(lead_minutes).with_storage_default(uses_storage)

    @property
    def system_options(self) -> SystemOptions:
        return SystemOptions(
            interval_minutes=self.config.interval_minutes,
            network=self.config.network,
            renewable_series=self.config.system.renewable_series,
            cost_curves=self.config.system.cost_curves,
            load_scale=self.config.load.scale,
        )

    @cached_property
    def wind_settings(self) -> ProfileSettings:
        return ProfileSettings.of(self.config.wind.source, self._offered | {"inherited": {}})

    @cached_property
    def solar_settings(self) -> ProfileSettings:
        source = "metered solar" if self.config.solar.path else "own solar"
        offered = self._offered | self._plain["solar"] | {"inherited": self._inherited("wind")}
        return ProfileSettings.of(source, offered)

    def forecast_settings(self, name: str) -> dict[str, ForecastSettings]:
        """The files that an error model reads: its forecast as `ITSELF`, or its covariates."""
        own = self._plain["own_error_models"].get(name)
        key = f"own_error_models.{name}"
        if own is None:
            return {}
        utc_offset = self.utc_offset
        if own["path"]:
            inherited = self._inherited(own["of"], "timestamps")
            return {ITSELF: settings_of_forecast(key, own, utc_offset, inherited)}
        by_name = {}
        for label, keys in own["covariates"].items():
            followed = keys["of"] or self.config.uncertain[0]
            inherited = self._inherited(followed, "timestamps")
            by_name[label] = settings_of_covariate(
                f"{key}.covariates.{label}", keys, followed, utc_offset, inherited
            )
        return by_name

    @property
    def _offered(self) -> dict[str, Any]:
        """The settings that a source of wind or of solar may have as its fields."""
        of_system = {f"system_{key}": value for key, value in self._plain["system"].items()}
        others = {
            "system_utc_offset": self.utc_offset,
            "interval_minutes": self.config.interval_minutes,
            "load_is_metered": self.config.load.path is not None,
            "is_needed": "wind" in self.config.uncertain,
        }
        return {**self._plain["wind"], **of_system, **others}

    def _inherited(self, section: str, *other_keys: str) -> Inherited:
        """Return the section's time zone, or else the wind's, and its other keys that are set."""
        inherited = {} if section == "wind" else self._inherited("wind")
        for key in ("time_zone", *other_keys):
            if (value := self._plain[section][key]) is not None:
                inherited[key] = [value, f"{section}.{key}"]
        return inherited

    # Sources

    @property
    def system(self) -> SystemSource:
        """Variants with the same settings share it, and what it has read."""
        return _open_system(json.dumps(asdict(self.system_settings)), Path.cwd())

    @cached_property
    def wind(self) -> ProfileSource:
        return self.wind_settings.open(self.system)

    @cached_property
    def solar(self) -> ProfileSource | None:
        return self.solar_settings.open(self.system) if self.has_solar else None

    @cached_property
    def flexibility(self) -> Flexibility | None:
        if not self.balancing_settings.is_on:
            return None
        config = self.config
        system = _with_roster(self.system, config.interval_minutes, config.network)
        return select_flexibility(system, self.balancing_settings)

    # Files

    @cached_property
    def system_files(self) -> list[Path]:
        parts: list[Part] = ["load"]
        if self.system_options.renewable_series:
            parts.append("renewables")
        if self.config.network == "dc":
            parts.append("network")
        return self.system.files(*parts)

    @cached_property
    def storage_files(self) -> list[Path]:
        return self.system.files("batteries") if self.balancing_settings.system_batteries else []

    @cached_property
    def wind_files(self) -> list[Path]:
        return self.wind.files()

    @cached_property
    def solar_files(self) -> list[Path]:
        return self.solar.files() if self.solar else []

    @cached_property
    def fleet_files(self) -> list[Path]:
        return self.system.files("fleet") if self.config.is_committed else []

    @cached_property
    def day_ahead_model_files(self) -> list[Path]:
        """The system's own day-ahead series."""
        parts: list[Part] = ["day-ahead"]
        if "solar" in self.config.uncertain and not self.config.solar.path:
            parts.append("solar day-ahead")
        return self.system.files(*parts)

    @property
    def files(self) -> list[Path]:
        of_options = self.fleet_files + self.storage_files
        return self.system_files + self.wind_files + self.solar_files + of_options


@cache
def _open_system(settings_as_json: str, folder: Path) -> SystemSource:
    """`folder` is part of the cache's key, because the settings may hold relative paths."""
    return SystemSettings(**json.loads(settings_as_json)).open()


@cache
def _with_roster(source: SystemSource, interval_minutes: int, network: str) -> System:
    return with_storage(source.system(interval_minutes, network == "dc", False), source)
