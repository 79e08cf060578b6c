"""Which schedules a study has, and which forecasts they are made from."""

from dataclasses import dataclass

from scenario_dispatch.commitment.settings import DayAheadSettings
from scenario_dispatch.strategies.cells import Cell, cell_of_forecast
from scenario_dispatch.workflow.settings.config import Config


@dataclass(frozen=True)
class Commitment:
    config: Config

    @property
    def is_shared(self) -> bool:
        """Whether all cells follow one schedule."""
        return self.config.is_committed and self.config.decision == "dispatch"

    @property
    def uses_own_series(self) -> bool:
        return self.is_shared and self.config.day_ahead.forecast is None

    @property
    def shared_cell(self) -> Cell | None:
        """The cell whose schedule is shared, unless that is made from the system's own series."""
        forecast = self.config.day_ahead.forecast
        return cell_of_forecast(forecast) if self.is_shared and forecast else None

    @property
    def error_models(self) -> list[str]:
        """Those that forecast a day ahead."""
        if self.config.decision == "commitment":
            return list(self.config.error_models)
        cell = self.shared_cell
        return [cell.error_model] if cell and cell.error_model else []

    @property
    def settings(self) -> DayAheadSettings:
        """Without the forecast, so that a cell's schedule is the same if it is shared."""
        return self.config.day_ahead.model_copy(update={"forecast": None})
