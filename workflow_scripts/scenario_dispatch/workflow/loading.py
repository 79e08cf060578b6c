"""Opening a job's input files as the library's records. `files` is the job's named inputs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scenario_dispatch.commitment.limits import scheduled
from scenario_dispatch.commitment.schedule import first_schedule
from scenario_dispatch.common.records import load, load_named
from scenario_dispatch.data.day_before import seen_a_day_ahead
from scenario_dispatch.data.flexibility import Flexibility
from scenario_dispatch.data.forecast import Actual, ByModel, Forecast
from scenario_dispatch.data.observed import observe
from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.data.window import Window, make_window
from scenario_dispatch.dispatch.balancers import balanced
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.base import Setup, Strategy, build_strategy
from scenario_dispatch.strategies.cells import Cell, fit_name, in_path, model_named
from scenario_dispatch.strategies.quadrature.rule import Rule
from scenario_dispatch.strategies.settings import StrategySettings
from scenario_dispatch.workflow.settings.records import WindowSettings


@dataclass(frozen=True)
class StudyData:
    system: System
    wind: Profiles
    solar: Solar | None

    def actual(self, quantity: str) -> Actual:
        solar = self.solar.plants if self.solar else None
        return Actual.of(quantity, self.system.load, self.wind, solar)

    def window(self, week: str, settings: WindowSettings) -> Window:
        window = make_window(
            self.system,
            self.wind,
            week,
            settings.days,
            minimum_output=settings.minimum_output,
            lead_intervals=settings.lead_intervals,
            uncertain=settings.uncertain,
            solar=self.solar,
        )
        hour = settings.decided_at_hour
        return window if hour is None else seen_a_day_ahead(window, hour)


def load_data(files: Any) -> StudyData:
    solar = load(files.solar, Solar) if files.solar else None
    return StudyData(load(files.system, System), load(files.wind, Profiles), solar)


def load_observed(files: Any, uncertain: Sequence[str], lead_intervals: int) -> Profiles:
    """Load the uncertain series. If that is wind alone, the job has no system."""
    if not files.system:
        return load(files.wind, Profiles).with_lead(lead_intervals)
    data = load_data(files)
    return observe(uncertain, data.system, data.wind, data.solar, lead_intervals)


class Windows:
    """A study's windows, with the job's schedules, balancing, error models and nodes, if any."""

    def __init__(self, files: Any, settings: WindowSettings) -> None:
        self.data = load_data(files)
        self._settings = settings
        has_balancing = files.get("flexibility")
        self.flexibility = load(files.flexibility, Flexibility) if has_balancing else None
        self._schedules = by_stem(files.get("schedules", []))
        self._models = by_stem(files.get("models", []))
        # The path of a set of nodes ends in `<strategy>/<fit>-<N>.npz`.
        self._nodes = {
            (path.parent.name, path.stem): path for path in map(Path, files.get("nodes", []))
        }

    def window(self, week: str) -> Window:
        window = self.data.window(week, self._settings)
        if week in self._schedules:
            window = scheduled(window, first_schedule(self._schedules[week]))
        return balanced(window, self.flexibility) if self.flexibility else window

    def model_path(self, name: str, week: str) -> str:
        is_a_day_ahead = self._settings.decided_at_hour is not None
        return self._models[f"{in_path(name)}-{week}" if is_a_day_ahead else fit_name(name, week)]

    def error_model(self, name: str, window: Window) -> ErrorModel:
        model = load(self.model_path(name, str(window.first_day)), ErrorModel)
        return model.for_window(window.is_night)

    def setup(self, window: Window, costs: Costs, cell: Cell, settings: StrategySettings) -> Setup:
        rule = None
        if cell.error_model and cell.entry.nodes:
            name = f"{fit_name(cell.error_model, str(window.first_day))}-{cell.scenarios}"
            rule = load(self._nodes[cell.strategy, name], Rule)
        return Setup(window, costs, cell.scenarios or 1, settings.options, rule)

    def strategy(
        self, window: Window, costs: Costs, cell: Cell, settings: StrategySettings
    ) -> Strategy:
        return build_strategy(settings.module, self.setup(window, costs, cell, settings))


def load_forecasts(paths: Iterable[str]) -> ByModel:
    """Load what was read for each error model: its own forecast, or its covariates."""
    return {model_named(name): load_named(path, Forecast) for name, path in by_stem(paths).items()}


def by_stem(paths: str | Iterable[str]) -> dict[str, str]:
    """Index one path or several by their file names, without the ending."""
    return {Path(path).stem: path for path in ([paths] if isinstance(paths, str) else paths)}
