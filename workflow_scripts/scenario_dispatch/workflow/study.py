"""A study's cells, and the share of its settings that each step depends on."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from scenario_dispatch.cells import DETERMINISTIC, PERFECT, Cell
from scenario_dispatch.registry import BASELINES
from scenario_dispatch.workflow.config import Config

Settings = dict[str, Any]
NETWORK_DEFENSIVE_SHARE = 0.1


@dataclass(frozen=True)
class Study:
    name: str  # its folder under results/, resources/ and logs/
    config: Config
    base: "Study | None" = None  # the study that this one is a variant of

    @cached_property
    def _plain(self) -> Settings:
        return self.config.plain()

    @property
    def weeks(self) -> list[str]:
        return [week.isoformat() for week in self.config.weeks]

    @property
    def shown_week(self) -> str:
        return (self.config.figures.week or self.config.weeks[0]).isoformat()

    @property
    def is_network(self) -> bool:
        return self.config.network == "dc"

    @property
    def uses_sites(self) -> bool:
        return self.config.wind.source == "wind-toolkit"

    @property
    def downloads(self) -> bool:
        return self.uses_sites and self.config.wind.download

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

    def owner(self, depends_on: Callable[["Study"], object]) -> str:
        """Whose file to use: a variant takes the base study's where nothing it reads differs."""
        shared = self.base is not None and depends_on(self.base) == depends_on(self)
        return self.base.name if self.base and shared else self.name

    def system_settings(self) -> Settings:
        config = self.config
        return {
            "path": config.system.path,
            "interval_minutes": config.interval_minutes,
            "network": config.network,
            "renewable_series": config.system.renewable_series,
        }

    def site_settings(self) -> Settings:
        names = {"path", "site_table", "site_capacity_mw", "power_curve", "far_km", "download"}
        names |= {"site_table_url", "site_url"} if self.config.wind.download else {"year"}
        return {"system_path": self.config.system.path} | self.config.wind.model_dump(include=names)

    def wind_settings(self) -> Settings:
        config, wind = self.config, self.config.wind
        settings = {
            "path": config.system.path,
            "interval_minutes": config.interval_minutes,
            "scale": wind.scale,
        }
        if not self.uses_sites:
            return settings
        return settings | {
            "year": wind.year,
            "wake_factor": wind.wake_factor,
            "system_utc_offset": config.system.utc_offset,
            "file_utc_offset": wind.utc_offset,
        }

    def fit_settings(self, fit: str) -> Settings:
        settings: Settings = {"per_plant": self.is_network}
        if fit.startswith("conditional"):
            settings |= {"days": self.config.days, **self.config.conditional.model_dump()}
        return settings

    def node_settings(self) -> Settings:
        return {"length_scale": self.config.bq.length_scale}

    def window_settings(self) -> Settings:
        config = self.config
        return {
            "days": config.days,
            "minimum_output": config.system.minimum_output,
            "costs": config.costs.model_dump(),
        }

    def strategy_settings(self, cell: Cell) -> Settings:
        """A strategy's options are the config's section of the same name, if there is one."""
        options = dict(self._plain.get(cell.strategy, {}))
        if cell.strategy == "is" and options["defensive_share"] is None:
            # Congestion has a cost where the flattened loss has none, and q must reach there.
            options["defensive_share"] = NETWORK_DEFENSIVE_SHARE if self.is_network else 0.0
        seed = self.config.seed if cell.entry.random else None
        return {"module": cell.entry.module, "options": options, "seed": seed}

    def dispatch_settings(self, cell: Cell) -> Settings:
        replications = self.config.replications if cell.entry.random else None
        return (
            self.window_settings()
            | self.strategy_settings(cell)
            | {"scenarios": cell.scenarios, "replications": replications}
        )

    # Everything that a step's result depends on, for `owner`.

    def site_lineage(self) -> object:
        return self.uses_sites and self.site_settings()

    def wind_lineage(self) -> object:
        return self.wind_settings(), self.site_lineage()

    def fit_lineage(self, fit: str) -> object:
        return self.wind_lineage(), self.fit_settings(fit)

    def node_lineage(self, fit: str) -> object:
        return self.fit_lineage(fit), self.node_settings()

    def run_lineage(self, cell: Cell) -> object:
        fit = cell.error_model and self.fit_lineage(cell.error_model)
        nodes = cell.entry.uses_nodes and self.node_settings()
        data = self.system_settings(), self.wind_lineage()
        return data, fit, nodes, self.dispatch_settings(cell)


def fit_name(error_model: str, week: str) -> str:
    """The fixed model is fitted once a month, and the conditional one for each window."""
    period = date.fromisoformat(week).strftime("%Y-%m") if error_model == "fixed" else week
    return f"{error_model}-{period}"
