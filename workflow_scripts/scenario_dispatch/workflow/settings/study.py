"""A study or one of its variants: its settings, cells and sources."""

import json
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from scenario_dispatch.own_code.files import source_files
from scenario_dispatch.readers import formats
from scenario_dispatch.readers.sources import Part, SystemSource, WindSource
from scenario_dispatch.strategies.cells import DETERMINISTIC, PERFECT, Cell, fit_name
from scenario_dispatch.strategies.registry import BASELINES, ENTRIES, entry_of
from scenario_dispatch.workflow.settings.config import Config, SolarSettings
from scenario_dispatch.workflow.settings.validation import parse_variant

Settings = dict[str, Any]


@cache
def _open_system(settings: str, folder: Path) -> SystemSource:
    return formats.open_system(**json.loads(settings))


@dataclass(frozen=True, eq=False)
class Study:
    name: str  # its folder under results/, resources/ and logs/
    config: Config
    base: "Study | None" = None  # the study that this one is a variant of

    @cached_property
    def plain(self) -> Settings:
        return self.config.plain()

    @cached_property
    def variants(self) -> dict[str, "Study"]:
        return {
            name: Study(f"{self.name}/variants/{name}", parse_variant(self.config, name), self)
            for name in self.config.variants
        }

    @cached_property
    def system_settings(self) -> Settings:
        """Those that the system's source reads."""
        config, meter = self.config, None
        if config.load.path is not None:
            meter = config.load.model_dump(exclude={"scale"})
            meter |= {"utc_offset": config.system.utc_offset, "inherited": self.inherited("wind")}
        solar = self.plain["solar"]["plants"] if self.has_solar else None
        return {
            "path": config.system.path,
            "plants": self.plain["wind"]["plants"],
            "load": meter,
            "solar": solar,
        }

    def inherited(self, key: str, *names: str) -> dict[str, list[str]]:
        """That section's time zone and other settings, for a file that does not give its own."""
        own = self.plain[key]
        found = {n: [own[n], f"{key}.{n}"] for n in ("time_zone", *names) if own[n] is not None}
        return found if key == "wind" else self.inherited("wind") | found

    @property
    def has_solar(self) -> bool:
        """Apart from the units. `system.renewable_series` alone leaves solar among them."""
        return "solar" in self.config.uncertain or self.config.solar != SolarSettings()

    @property
    def system(self) -> SystemSource:
        """Variants with the same settings share it."""
        return _open_system(json.dumps(self.system_settings), Path.cwd())

    @cached_property
    def outlook_files(self) -> list[Path]:
        return self.system.files("day-ahead") if self.is_committed else []

    @property
    def is_committed(self) -> bool:
        return self.config.commitment == "day-ahead"

    @property
    def has_metered_data(self) -> bool:
        return self.wind.is_metered or bool(self.config.load.path or self.config.solar.path)

    @cached_property
    def system_files(self) -> list[Path]:
        parts: list[Part] = ["load"]
        if self.config.system.renewable_series:
            parts.append("renewables")
        if self.is_network:
            parts.append("network")
        return self.system.files(*parts)

    @property
    def data_files(self) -> list[Path]:
        return self.system_files + self.wind_files + self.solar_files + self.outlook_files

    def source_settings(self, key: str) -> Settings:
        """Those that the source of wind, or of solar, reads."""
        config, source = self.config, self.config.wind.source
        offered = self.plain["wind"] | {"interval_minutes": config.interval_minutes}
        offered |= {f"system_{name}": value for name, value in self.plain["system"].items()}
        offered |= {
            "load_is_metered": config.load.path is not None,
            "is_needed": "wind" in config.uncertain,
        }
        offered["inherited"] = self.inherited("wind") if key == "solar" else {}
        if key == "solar":
            source = "metered solar" if config.solar.path else "own solar"
            offered |= self.plain["solar"]
        return formats.wind_settings(source, offered)

    @cached_property
    def wind_settings(self) -> Settings:
        return self.source_settings("wind")

    @cached_property
    def solar(self) -> WindSource | None:
        return (
            formats.open_wind(self.system, **self.source_settings("solar"))
            if self.has_solar
            else None
        )

    @cached_property
    def solar_files(self) -> list[Path]:
        return self.solar.files() if self.solar else []

    @cached_property
    def wind(self) -> WindSource:
        return formats.open_wind(self.system, **self.wind_settings)

    @cached_property
    def wind_files(self) -> list[Path]:
        return self.wind.files()

    @property
    def weeks(self) -> list[str]:
        return [week.isoformat() for week in self.config.weeks]

    @property
    def traced_times(self) -> dict[str, list[str]]:
        """By window."""
        times: dict[str, list[str]] = {}
        for time in self.config.trace:
            times.setdefault(str(self.config.window_at(time)), []).append(time.isoformat())
        return times

    @property
    def shown_week(self) -> str:
        return (self.config.figures.week or self.config.weeks[0]).isoformat()

    @property
    def is_network(self) -> bool:
        return self.config.network == "dc"

    @property
    def may_use_merit_order(self) -> bool:
        config = self.config
        return config.solver == "auto" and not self.is_network and config.costs.reserve is None

    @property
    def aiming_strategies(self) -> list[str]:
        return [name for name in self.config.strategies if entry_of(name).aims]

    def is_random(self, strategy: str) -> bool:
        """A base study is also asked about the strategies that only its variants declare."""
        known = self.config.own_strategies.get(strategy) or ENTRIES.get(strategy)
        return known is not None and known.random

    def own_files(self, *strategies: str) -> list[Path]:
        """The source of those that are the user's own."""
        own = ((name, self.config.own_strategies.get(name)) for name in dict.fromkeys(strategies))
        return [
            path
            for name, one in own
            if one
            for path in source_files(f"own_strategies.{name}", one.file)
        ]

    @property
    def file_models(self) -> list[str]:
        """The error models that come from a file of forecasts."""
        own = self.config.own_error_models
        return [name for name in self.config.error_models if name in own and own[name].path]

    def model_files(self, *error_models: str) -> list[Path]:
        """Likewise: their code, or their forecasts."""
        files = []
        for name in error_models:
            own, key = self.config.own_error_models.get(name), f"own_error_models.{name}"
            if own and own.file:
                files += source_files(key, own.file)
            elif own and own.path:
                files += formats.forecast_files(own.path, key)
        return files

    @property
    def strategy_cells(self) -> list[Cell]:
        config = self.config
        return [
            Cell(model, strategy, size)
            for model in config.error_models
            for strategy in config.strategies
            for size in config.scenarios
        ]

    @property
    def cells(self) -> list[Cell]:
        """Those that the tables list."""
        return self.strategy_cells + [
            Cell(model, name, None)
            for name in self.config.baselines
            for model in (self.config.error_models if BASELINES[name].uses_model else [None])
        ]

    @property
    def cells_to_run(self) -> list[Cell]:
        return list(dict.fromkeys([*self.cells, PERFECT, DETERMINISTIC]))

    def fits(self, error_model: str) -> list[str]:
        return list(dict.fromkeys(fit_name(error_model, week) for week in self.weeks))
