"""A study or one of its variants: its cells, and the settings that its jobs are given."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from operator import getitem
from pathlib import Path
from typing import Any

from scenario_dispatch.common.words import decided_when
from scenario_dispatch.data.system import Costs
from scenario_dispatch.error_models.names import DAY_AHEAD, ERROR_MODELS
from scenario_dispatch.own_code.files import source_files
from scenario_dispatch.readers.formats import forecast_files
from scenario_dispatch.strategies.cells import PERFECT, Cell, model_named, point_of
from scenario_dispatch.strategies.registry import BASELINES, OWN_MODULE, STRATEGIES, entry_of
from scenario_dispatch.strategies.settings import StrategySettings
from scenario_dispatch.workflow.settings import sweeps
from scenario_dispatch.workflow.settings.commitment import Commitment
from scenario_dispatch.workflow.settings.config import Config
from scenario_dispatch.workflow.settings.records import (
    BASE,
    ModelSettings,
    NodeSettings,
    SweptBatteries,
    SweptLead,
    WindowSettings,
)
from scenario_dispatch.workflow.settings.sources import Sources
from scenario_dispatch.workflow.settings.variants import Variant, variants_of

BUILT_IN = "_built_in"  # the set of those strategies; no user's strategy may start with _
SHOWN_SIZE = 20  # the figure of scenarios shows the N that is nearest to this


@dataclass(frozen=True, eq=False)
class Study:
    name: str  # its folder under results/, resources/ and logs/
    config: Config
    base: "Study | None" = None  # the study that this one is a variant of
    change: Variant = field(default_factory=lambda: Variant({}, ""))  # how it differs from that

    @cached_property
    def variants(self) -> dict[str, "Study"]:
        return {
            name: Study(f"{self.name}/variants/{name}", one.config(self.config, name), self, one)
            for name, one in variants_of(self.config).items()
        }

    @property
    def is_variant(self) -> bool:
        return self.base is not None

    @cached_property
    def lead_sweeps(self) -> list[SweptLead]:
        return sweeps.lead_sweeps(self.configs)

    @cached_property
    def battery_sweeps(self) -> list[SweptBatteries]:
        return sweeps.battery_sweeps(self.configs)

    @property
    def swept(self) -> tuple[str, Any] | None:
        """The key and its value, if this variant is from `sweep`."""
        key = self.change.swept_key
        return (".".join(key), reduce(getitem, key, self.plain)) if key else None

    @property
    def configs(self) -> dict[str, Config]:
        """Its own, and those of its variants."""
        return {BASE: self.config} | {name: one.config for name, one in self.variants.items()}

    @cached_property
    def sources(self) -> Sources:
        return Sources(self.config)

    # Settings

    @cached_property
    def plain(self) -> dict[str, Any]:
        plain = self.config.plain()
        plain["system"]["utc_offset"] = self.sources.utc_offset
        return plain

    def setting(self, key: str) -> Any:
        """Look up a key such as `figures.dpi`. Dates and times are given as text."""
        value = self.plain
        for name in key.split("."):
            value = value[name]
        return value

    @cached_property
    def costs(self) -> Costs:
        return self.sources.system.own_terms().plant_costs.added_to(Costs(**self.plain["costs"]))

    @property
    def forecast_window(self) -> WindowSettings:
        """Without the settings that concern only the units, so that they change no forecast."""
        config = self.config
        return WindowSettings(config.days, config.lead_intervals, config.uncertain)

    @property
    def window(self) -> WindowSettings:
        return replace(self.forecast_window, minimum_output=self.config.system.minimum_output)

    @property
    def schedule_window(self) -> WindowSettings:
        """The dispatch's lead changes no schedule."""
        return replace(self.window, lead_intervals=1)

    @property
    def scored_window(self) -> WindowSettings:
        """What the error models forecast."""
        if self.prices_commitment:
            hour = self.config.day_ahead.decided_at_hour
            return replace(self.forecast_window, decided_at_hour=hour)
        return self.forecast_window

    @cached_property
    def buses(self) -> int:
        """The copper plate is a grid of one bus."""
        return self.sources.system.size()[0] if self.config.network == "dc" else 1

    @property
    def is_network(self) -> bool:
        return self.buses > 1

    @property
    def prices_commitment(self) -> bool:
        """Whether each cell makes its own schedule."""
        return self.config.decision == "commitment"

    @cached_property
    def commitment(self) -> Commitment:
        return Commitment(self.config)

    @property
    def has_balancing(self) -> bool:
        return self.sources.balancing_settings.is_on

    @property
    def may_use_merit_order(self) -> bool:
        return self.config.solver == "auto" and not self.is_network and self.costs.reserve is None

    @property
    def is_audited_apart(self) -> bool:
        """Whether one job checks the merit order for all. On its own schedule, each run does."""
        return self.may_use_merit_order and not self.prices_commitment

    # Times

    @property
    def weeks(self) -> list[str]:
        return [week.isoformat() for week in self.config.weeks]

    @property
    def months(self) -> list[str]:
        """The months in which windows start."""
        return sorted({week[:7] for week in self.weeks})

    @property
    def lead_minutes(self) -> int:
        return self.config.lead_minutes

    @property
    def decided_when(self) -> str:
        return decided_when(self.lead_minutes, self.scored_window.decided_at_hour)

    @property
    def shown_week(self) -> str:
        return (self.config.figures.week or self.config.weeks[0]).isoformat()

    @property
    def history_days(self) -> int:
        """The days before each window that any of its error models learns from."""
        is_in_sample = self.config.error_models == ["fixed"] and not self.commitment.error_models
        return 0 if is_in_sample else self.config.conditional.history_days

    @property
    def traced_times(self) -> dict[str, list[str]]:
        """The times to trace, by their window."""
        times: dict[str, list[str]] = {}
        for time in self.config.trace:
            times.setdefault(str(self.config.window_at(time)), []).append(time.isoformat())
        return times

    # Cells

    @property
    def strategy_cells(self) -> list[Cell]:
        return [
            Cell(model, strategy, size)
            for model in self.config.error_models
            for strategy in self.config.strategies
            for size in self.config.scenarios
        ]

    @property
    def cells(self) -> list[Cell]:
        """The cells that the tables list."""
        baselines = [
            Cell(model, name, None)
            for name in self.config.baselines
            for model in (self.config.error_models if BASELINES[name].uses_model else [None])
        ]
        return self.strategy_cells + baselines

    @property
    def cells_to_run(self) -> list[Cell]:
        """Regret and the value of the stochastic solution need cells that may not be listed."""
        cells = [*self.cells, PERFECT]
        return list(dict.fromkeys([*cells, *map(point_of, cells)]))

    @property
    def audited_cells(self) -> list[Cell]:
        return self.cells_to_run if self.is_audited_apart else []

    @property
    def smallest_cells(self) -> list[Cell]:
        """Each strategy and error model, at the smallest N."""
        return [cell for cell in self.strategy_cells if cell.scenarios == self.config.scenarios[0]]

    @property
    def shown_cells(self) -> list[Cell]:
        """Each strategy with the first error model, for the figure of scenarios."""
        size = min(self.config.scenarios, key=lambda size: abs(size - SHOWN_SIZE))
        return [Cell(self.config.error_models[0], name, size) for name in self.config.strategies]

    def cells_of(self, strategy: str) -> list[Cell]:
        return [cell for cell in self.strategy_cells if cell.strategy == strategy]

    def can_run(self, cell: Cell) -> bool:
        """Say whether the study knows the cell's strategy. Only a variant may have declared it."""
        return cell.entry.module != OWN_MODULE or cell.strategy in self.config.own_strategies

    # Strategies

    @property
    def strategy_sets(self) -> list[str]:
        """The sets of strategies whose estimators are measured in one job."""
        return list(dict.fromkeys(map(_set_of, self.config.strategies)))

    def cells_in_set(self, error_model: str, strategy_set: str) -> list[Cell]:
        """Return a set's cells with one error model, which is named as in a path."""
        return [
            Cell(model_named(error_model), strategy, size)
            for strategy in self.config.strategies
            for size in self.config.scenarios
            if _set_of(strategy) == strategy_set
        ]

    @property
    def aiming_strategies(self) -> list[str]:
        """The strategies that rely on the unedited model to place their scenarios."""
        aiming = [name for name in self.config.strategies if entry_of(name).aims]
        return [] if self.prices_commitment else aiming

    @property
    def own_not_random(self) -> list[str]:
        return sorted(name for name, own in self.config.own_strategies.items() if not own.random)

    def is_random(self, cell: Cell) -> bool:
        if cell.entry.module == OWN_MODULE:
            return self.config.own_strategies[cell.strategy].random
        return cell.entry.random

    def replications(self, cell: Cell) -> int | None:
        return self.config.replications if self.is_random(cell) else None

    def strategy_settings(self, cell: Cell) -> StrategySettings:
        """A built-in strategy's options are the config's section of the same name, if any."""
        entry = cell.entry
        if entry.module == OWN_MODULE:
            own = self.plain["own_strategies"][cell.strategy]
            options = {"name": cell.strategy, "file": own["file"], "options": own["options"]}
        else:
            options = entry.options_for_make(self.plain.get(cell.strategy, {}))
        seed = self.config.seed if self.is_random(cell) else None
        return StrategySettings(entry.module, options, seed)

    def schedule_settings(self, cell: Cell) -> StrategySettings:
        """With the options of any nodes, which a commitment places itself."""
        settings = self.strategy_settings(cell)
        if cell.entry.nodes:
            return replace(settings, options=self.plain.get(cell.strategy, {}))
        return settings

    def settings_by_cell(self, cells: Iterable[Cell]) -> dict[str, StrategySettings]:
        return {cell.name: self.strategy_settings(cell) for cell in cells}

    def node_settings(self, strategy: str) -> NodeSettings:
        entry = STRATEGIES[strategy]
        assert entry.nodes
        return NodeSettings(entry.nodes, entry.options_for_nodes(self.plain.get(strategy, {})))

    # Error models

    def has_model(self, name: str) -> bool:
        return name in ERROR_MODELS or name in self.config.own_error_models

    def reads_forecasts(self, error_model: str) -> bool:
        """Whether it is a file of forecasts, or has covariates."""
        return bool(self.sources.forecast_settings(error_model))

    @property
    def file_models(self) -> list[str]:
        return list(filter(self.reads_forecasts, self.config.error_models))

    @property
    def compares_forecasts(self) -> bool:
        return list(self.config.error_models) != ["fixed"] or self.prices_commitment

    @property
    def fits_conditional(self) -> bool:
        return "conditional" in self.config.error_models and not self.prices_commitment

    @property
    def calibrated_models(self) -> list[str]:
        """The conditional model is always shown beside the fixed one."""
        models = self.config.error_models
        return list(dict.fromkeys(["fixed", *models] if self.fits_conditional else models))

    def model_settings(self, name: str) -> ModelSettings:
        own = self.plain["own_error_models"].get(name)
        if own is None:
            return ModelSettings(name.replace("-", "_"), name, self.plain["conditional"])
        key = f"own_error_models.{name}"
        if own["file"]:
            return ModelSettings("own", key, {"file": own["file"], "options": own["options"]})
        return ModelSettings("from_file", key, self.plain["conditional"])

    # Files

    def own_files(self, strategies: Iterable[str]) -> list[Path]:
        """Return the source files of those strategies that are the user's own."""
        files = []
        for name in strategies:
            if own := self.config.own_strategies.get(name):
                files += source_files(f"own_strategies.{name}", own.file)
        return files

    def model_code(self, name: str) -> list[Path]:
        """Return the source files of an error model, if it is the user's own Python code."""
        own = self.config.own_error_models.get(name)
        return source_files(f"own_error_models.{name}", own.file) if own and own.file else []

    def forecast_files(self, error_model: str) -> list[Path]:
        """Return the files of an error model's forecasts or covariates."""
        all_settings = self.sources.forecast_settings(error_model).values()
        return [file for one in all_settings for file in forecast_files(one.path, one.key)]

    def model_files(self, name: str) -> list[Path]:
        """Return the raw files that an error model itself opens."""
        return self.sources.day_ahead_model_files if name == DAY_AHEAD else self.model_code(name)

    @cached_property
    def all_files(self) -> list[Path]:
        """Every raw file and every file of the user's code. A missing one raises an error."""
        files = self.sources.files + self.own_files(self.config.strategies)
        for name in (*self.config.error_models, *self.commitment.error_models):
            files += self.model_files(name) + self.forecast_files(name)
        if self.commitment.uses_own_series:
            files += self.sources.day_ahead_model_files
        return list(dict.fromkeys(files))

    @property
    def unused_files(self) -> list[tuple[str, str]]:
        """The system's files that are not read, each with the reason."""
        return self.sources.system.unused(self.all_files)


def _set_of(strategy: str) -> str:
    return BUILT_IN if strategy in STRATEGIES else strategy
