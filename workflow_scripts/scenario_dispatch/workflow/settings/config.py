"""A study's settings, with types, ranges and defaults. The JSON schema is generated from this."""

import json
from collections.abc import Iterable
from datetime import date, datetime
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
)

from scenario_dispatch.commitment.settings import DayAheadSettings
from scenario_dispatch.common.counts import MAX_REPLICATIONS, MAX_SCENARIOS, MAX_VARIANTS
from scenario_dispatch.common.setting_types import (
    Day,
    MayBeEmpty,
    MayBeSingle,
    Name,
    Nullable,
    Number,
    Ordered,
    Section,
    Time,
    Whole,
)
from scenario_dispatch.data.observed import QUANTITIES
from scenario_dispatch.error_models.names import ERROR_MODELS
from scenario_dispatch.readers.balancing_settings import BalancingSettings
from scenario_dispatch.strategies.registry import BASELINES, STRATEGIES
from scenario_dispatch.workflow.settings.data_sections import (
    LoadSettings,
    SolarSettings,
    SystemSettings,
    WindSettings,
)
from scenario_dispatch.workflow.settings.own_sections import OwnErrorModel, OwnStrategy


def _among(choices: tuple[str, ...]) -> Any:
    """The type of a list of those names. It is sorted like them, so its order changes nothing."""
    return Annotated[
        list[Literal[choices]],  # type: ignore[valid-type]
        MayBeSingle,
        AfterValidator(lambda names: [name for name in choices if name in names]),
    ]


def _built_in_first(built_in: Iterable[str]) -> Any:
    """The type of a list of those names and of the user's own. It is sorted, built-in first."""
    known = list(built_in)
    return Annotated[
        list[Annotated[str, Field(examples=known)]],
        MayBeSingle,
        AfterValidator(
            lambda names: [n for n in known if n in names] + sorted({*names} - {*known})
        ),
    ]


Rate = Annotated[Number, Field(ge=0, le=1e7)]
Size = Annotated[Whole, Field(gt=0, le=MAX_SCENARIOS)]


class CostSettings(Section):
    loss_of_load: Rate = 1000.0
    excess: Rate = 100.0
    wind: Rate = 0.0
    spill: Rate = 0.0
    reserve: Annotated[Rate | None, Nullable] = None


class ImportanceSettings(Section):
    defensive_share: Annotated[Annotated[Number, Field(ge=0, le=1)] | None, Nullable] = None


class QuadratureSettings(Section):
    length_scale: Annotated[Annotated[Number, Field(ge=0.05, le=100)] | None, Nullable] = None
    normalise: bool = True


class MarginSettings(Section):
    quantile: Annotated[Annotated[Number, Field(gt=0, lt=1)] | None, Nullable] = None


class DenseSettings(Section):
    scenarios: Size = 256


class ConditionalSettings(Section):
    history_days: Annotated[Whole, Field(ge=1, le=3660)] = 30


class FigureSettings(Section):
    dpi: Annotated[Whole, Field(ge=50, le=1200)] = 150
    week: Annotated[Day | None, Nullable] = None


class Config(Section):
    """The settings of one study."""

    study: Name = "default"
    system: SystemSettings = SystemSettings()
    wind: WindSettings = WindSettings()
    solar: SolarSettings = SolarSettings()
    load: LoadSettings = LoadSettings()
    uncertain: _among(QUANTITIES) = Field(default=["wind"], min_length=1)  # type: ignore[valid-type]
    weeks: Annotated[list[Day], MayBeSingle, Field(min_length=1, max_length=1100), Ordered] = [
        date(2020, 7, 8)
    ]
    days: Annotated[Whole, Field(gt=0, le=366)] = 7
    interval_minutes: Annotated[Whole, Field(gt=0, le=1440)] = 5
    costs: CostSettings = CostSettings()
    lead_intervals: Annotated[Whole, Field(gt=0, le=1440)] = 1
    error_models: _built_in_first(ERROR_MODELS) = Field(default=["fixed"], min_length=1)  # type: ignore[valid-type]
    own_error_models: Annotated[dict[Name, OwnErrorModel], MayBeEmpty] = {}
    strategies: _built_in_first(STRATEGIES) = Field(default=["mc", "is", "bq"], min_length=1)  # type: ignore[valid-type]
    own_strategies: Annotated[dict[Name, OwnStrategy], MayBeEmpty] = {}
    scenarios: Annotated[list[Size], MayBeSingle, Ordered] = Field(
        default=[5, 10, 20, 50], min_length=1
    )
    baselines: _among(tuple(BASELINES)) = Field(  # type: ignore[valid-type]
        default=["perfect", "deterministic", "dense"]
    )
    replications: Annotated[Whole, Field(gt=0, le=MAX_REPLICATIONS)] = 10
    seed: Whole = 0
    trace: Annotated[list[Time], MayBeSingle, Field(max_length=1000), Ordered] = []
    unit_output: bool | Annotated[list[Day], MayBeSingle, Field(max_length=1100), Ordered] = False
    network: Literal["copper-plate", "dc"] = "copper-plate"
    commitment: Annotated[
        Literal["none", "day-ahead"], BeforeValidator(lambda value: value or "none")
    ] = "none"
    decision: Literal["dispatch", "commitment"] = "dispatch"
    day_ahead: DayAheadSettings = DayAheadSettings()
    balancing: BalancingSettings = BalancingSettings()
    solver: Literal["auto", "highs"] = "auto"
    importance: ImportanceSettings = Field(default=ImportanceSettings(), alias="is")
    bq: QuadratureSettings = QuadratureSettings()
    margin: MarginSettings = MarginSettings()
    dense: DenseSettings = DenseSettings()
    conditional: ConditionalSettings = ConditionalSettings()
    figures: FigureSettings = FigureSettings()
    variants: Annotated[dict[Name, dict[str, Any] | None], MayBeEmpty] = Field(
        default={}, max_length=MAX_VARIANTS
    )
    sweep: Annotated[dict[str, Any], MayBeEmpty] = {}

    @property
    def lead_minutes(self) -> int:
        return self.lead_intervals * self.interval_minutes

    @property
    def is_committed(self) -> bool:
        return self.commitment == "day-ahead" or self.decision == "commitment"

    @property
    def unit_output_weeks(self) -> list[date]:
        return self.weeks if self.unit_output is True else self.unit_output or []

    def window_at(self, time: datetime) -> date | None:
        """Return the first day of the first window that holds the time."""
        return next((w for w in self.weeks if 0 <= (time.date() - w).days < self.days), None)

    def plain(self) -> dict[str, Any]:
        """Return the settings as JSON values. Keys are sorted, so their order changes no result."""
        settings = self.model_dump(mode="json", by_alias=True)
        in_order: dict[str, Any] = json.loads(json.dumps(settings, sort_keys=True))
        return in_order
