"""Opening a job's input files as the library's records."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from scenario_dispatch.commitment.schedule import Schedule
from scenario_dispatch.common.files import load
from scenario_dispatch.data.observed import observe
from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.data.window import Window, make_window
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.base import Setup
from scenario_dispatch.strategies.cells import Cell, fit_name
from scenario_dispatch.strategies.quadrature.rule import Rule


class Data:
    """A study's system, wind and cached rules, with the settings that cut a window from them."""

    def __init__(self, files: Any, settings: Mapping[str, Any]) -> None:
        self.system, self.wind = load(files.system, System), load(files.wind, Profiles)
        self.solar = load(files.solar, Solar) if files.get("solar") else None
        self._settings = settings
        self._rules = {(p.parent.name, p.stem): p for p in map(Path, files.get("nodes", []))}
        self._schedules = by_stem(files.get("schedules", []))
        self._last: tuple[str, Window] | None = None

    def window(self, week: str) -> Window:
        """The last one is kept."""
        if self._last is None or self._last[0] != week:
            self._last = week, self._cut(week)
        return self._last[1]

    def _cut(self, week: str) -> Window:
        settings = self._settings
        window = make_window(
            self.system,
            self.wind,
            week,
            settings["days"],
            minimum_output=settings.get("minimum_output", False),
            lead_intervals=settings["lead"],
            uncertain=settings["uncertain"],
            solar=self.solar,
        )
        path = self._schedules.get(week)
        return load(path, Schedule).applied_to(window) if path else window

    def model(self, path: str, week: str) -> ErrorModel:
        return load(path, ErrorModel).through(self.window(week).is_night)

    def setup(self, week: str, cell: Cell | None = None, options: Any = None) -> Setup:
        """Without a cell, it has only the window and the costs."""
        rule, size = None, cell.scenarios if cell else None
        if cell and cell.error_model and cell.entry.nodes:
            rule = load(
                self._rules[cell.strategy, f"{fit_name(cell.error_model, week)}-{size}"], Rule
            )
        costs = Costs(**self._settings["costs"])
        return Setup(self.window(week), costs, size or 1, options or {}, rule)


def load_observed(files: Any, settings: Mapping[str, Any]) -> Profiles:
    if settings["uncertain"] == ["wind"]:
        return load(files.wind, Profiles).with_lead(settings["lead"])
    data = Data(files, settings)
    return observe(settings["uncertain"], data.system, data.wind, data.solar, settings["lead"])


def by_stem(paths: Iterable[str]) -> dict[str, str]:
    return {Path(path).stem: path for path in paths}
