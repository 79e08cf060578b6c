"""Every setting, with its type, range and default. The JSON schema is generated from this."""

import json
from collections.abc import Iterable
from datetime import date, datetime
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    NaiveDatetime,
    StrictInt,
    Tag,
    model_validator,
)

from scenario_dispatch.common.counts import MAX_REPLICATIONS, MAX_SCENARIOS, MAX_VARIANTS
from scenario_dispatch.data.observed import QUANTITIES
from scenario_dispatch.error_models.names import ERROR_MODELS
from scenario_dispatch.readers.flexibility import DEFAULT_EFFICIENCY
from scenario_dispatch.readers.formats import WIND_SOURCES
from scenario_dispatch.strategies.registry import BASELINES, STRATEGIES


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _boolean(value: Any) -> Any:
    """Python takes 0 for false."""
    if not isinstance(value, bool):
        raise ValueError("must be false")
    return value


def _not_number(value: Any) -> Any:
    if isinstance(value, int | float):
        raise ValueError("must be a date such as 2020-07-08")
    return value


def _null(value: Any) -> Any:
    """`--config` hands over nested values as text."""
    return None if value in ("null", "None", "~") else value


def _as_text(value: Any) -> Any:
    """YAML reads NO, Norway's code, as false."""
    if isinstance(value, bool):
        raise ValueError("must be put in quotes")
    return value


def _listed(value: Any) -> Any:
    if value is None:
        return []
    return value if isinstance(value, list | tuple) else [value]


def _switch_or_names(value: Any) -> Any:
    """`--config` hands over true and false as text, too."""
    switches = {"true": True, "false": False}
    if isinstance(value, str) and value.lower() in switches:
        return switches[value.lower()]
    if isinstance(value, bool) or _null(value) is None:
        return _null(value)
    return _listed(value) or False


def _among(choices: tuple[str, ...]) -> Any:
    """The type of a list of those names. It is sorted like them, so its order changes nothing."""
    return Annotated[
        list[Literal[choices]],  # type: ignore[valid-type]
        BeforeValidator(_listed),
        AfterValidator(lambda names: [name for name in choices if name in names]),
    ]


def _built_in_first(built_in: Iterable[str]) -> Any:
    """The type of a list of those names and of the user's own. It is sorted, built-in first."""
    known = list(built_in)
    return Annotated[
        list[Annotated[str, Field(examples=known)]],
        BeforeValidator(_listed),
        AfterValidator(
            lambda names: [n for n in known if n in names] + sorted({*names} - {*known})
        ),
    ]


Number = Annotated[float, BeforeValidator(_not_boolean), Field(allow_inf_nan=False)]
Whole = Annotated[int, BeforeValidator(_not_boolean)]
Day = Annotated[date, BeforeValidator(_not_number)]
Time = Annotated[NaiveDatetime, BeforeValidator(_not_number)]
Off = Annotated[Literal[False], BeforeValidator(_boolean)]
Nullable = BeforeValidator(_null)
MayBeEmpty = BeforeValidator(lambda value: _null(value) or {})
Ordered = AfterValidator(lambda items: sorted(set(items)))
Name = Annotated[str, Field(pattern=r"^\w[\w.+-]*$", max_length=80)]
Offset = Annotated[Number, Field(ge=-12, le=14, multiple_of=0.25)]
Rate = Annotated[Number, Field(ge=0, le=1e7)]
Size = Annotated[Whole, Field(gt=0, le=MAX_SCENARIOS)]
Text = Annotated[str | None, Nullable]
# A whole number is a position. `coerce_numbers_to_str` would make it a heading.
Column = Annotated[StrictInt, Field(gt=0)] | Annotated[str, Field(min_length=1, strict=True)]
# The tags are in brackets, which keeps them out of the key that a message names.
QuantileColumns = Annotated[
    Annotated[dict[Annotated[Number, Field(gt=0, lt=1)], Column], Tag("[columns]")]
    | Annotated[str, Tag("[pattern]")],
    Discriminator(lambda value: "[pattern]" if isinstance(value, str) else "[columns]"),
]
SwitchOrNames = Annotated[
    Annotated[bool | None, Tag("[switch]")] | Annotated[list[str], Ordered, Tag("[names]")],
    Discriminator(lambda value: "[names]" if isinstance(value, list | tuple) else "[switch]"),
    BeforeValidator(_switch_or_names),
]
Address = Annotated[str, Field(pattern=r"^https?://")]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _empty_is_default(cls, value: Any) -> Any:
        return {} if value is None else value


class SystemSettings(Section):
    path: Text = None
    utc_offset: Offset = -8.0
    minimum_output: bool = False
    renewable_series: bool = False
    cost_curves: Annotated[Literal["average", "segments"] | None, Nullable] = None


class PlantSettings(Section):
    bus: str
    capacity_mw: Annotated[Number, Field(gt=0, le=1e6)]


class FileSection(Section):
    """How an operator's files are read."""

    path: Text = None
    time: Annotated[Column | None, Nullable] = None
    time_zone: Text = None
    timestamps: Annotated[Literal["start", "end"] | None, Nullable] = None
    unit: Annotated[Literal["MW", "kW", "GW", "MWh", "kWh", "GWh"] | None, Nullable] = None
    where: Annotated[dict[str, Annotated[str, BeforeValidator(_as_text)]], MayBeEmpty] = {}


class WindSettings(FileSection):
    source: Literal[tuple(WIND_SOURCES)] = "rts-gmlc"  # type: ignore[valid-type]
    year: Annotated[Whole, Field(ge=1900, le=2200)] = 2013
    scale: Annotated[Number, Field(gt=0, le=1e4)] = 1.0
    column: Annotated[Column | dict[str, Column] | None, Nullable] = None
    capacity_mw: Annotated[Annotated[Number, Field(gt=0)] | None, Nullable] = None
    plants: Annotated[dict[str, PlantSettings], MayBeEmpty] = {}
    site_table: Text = None
    site_capacity_mw: Annotated[Number, Field(gt=0)] = 16.0
    power_curve: Literal["iec1", "iec2", "iec3", "offshore"] = "iec2"
    wake_factor: Annotated[Number, Field(gt=0, le=1)] = 0.95
    utc_offset: Annotated[Offset | None, Nullable] = None
    far_km: Annotated[Number, Field(gt=0)] = 100.0
    download: bool = False
    site_table_url: Address = "https://data.nlr.gov/system/files/54/wtk_site_metadata.csv"
    site_url: Address = (
        "https://nrel-pds-wtk.s3.amazonaws.com/wtk-techno-economic/pywtk-data/met_data/"
        "{folder}/{site}.nc"
    )


class SolarSettings(FileSection):
    column: Annotated[Column | dict[str, Column] | None, Nullable] = None
    capacity_mw: Annotated[Annotated[Number, Field(gt=0)] | None, Nullable] = None
    plants: Annotated[dict[str, PlantSettings], MayBeEmpty] = {}
    scale: Annotated[Number, Field(gt=0, le=1e4)] = 1.0


class LoadSettings(FileSection):
    column: Annotated[Column | None, Nullable] = None
    scale: Annotated[Number, Field(gt=0, le=1e6)] = 1.0


class CostSettings(Section):
    loss_of_load: Rate = 1000.0
    excess: Rate = 100.0
    wind: Rate = 0.0
    spill: Rate = 0.0
    reserve: Annotated[Rate | None, Nullable] = None


class BatterySettings(Section):
    """`readers/flexibility.py` checks the ranges, because the library takes these keys too."""

    bus: Text = None
    power_mw: Number
    energy_mwh: Number
    efficiency: Number = DEFAULT_EFFICIENCY


class BalancingSection(Section):
    fast_units: SwitchOrNames = None
    system_batteries: bool = False
    batteries: Annotated[dict[Name, BatterySettings], MayBeEmpty] = {}


class OwnStrategy(Section):
    file: str
    random: bool = False
    options: Annotated[dict[str, Any], MayBeEmpty] = {}


class ForecastSection(FileSection):
    """What a file of forecasts and that of a covariate have in common."""

    issued: Annotated[Column | Off | None, Nullable] = None
    horizon: Annotated[Column | None, Nullable] = None
    known_hours_ahead: Annotated[Number | None, Nullable] = None
    capacity_mw: Annotated[Annotated[Number, Field(gt=0)] | None, Nullable] = None


class Covariate(ForecastSection):
    column: Annotated[Column | None, Nullable] = None
    of: Annotated[Literal["wind", "solar", "load"] | None, Nullable] = None


class OwnErrorModel(ForecastSection):
    """Either `file` with its `options` and `covariates`, or `path` with the rest."""

    file: Text = None
    options: Annotated[dict[str, Any], MayBeEmpty] = {}
    covariates: Annotated[dict[Name, Covariate], MayBeEmpty] = {}
    of: Literal["wind", "solar", "load"] = "wind"
    point: Annotated[Column | None, Nullable] = None
    quantiles: Annotated[QuantileColumns, MayBeEmpty] = {}
    members: Annotated[list[Column] | Column | None, Nullable] = None
    probability: Annotated[Column | None, Nullable] = None
    value: Annotated[Column | None, Nullable] = None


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
    weeks: Annotated[
        list[Day], BeforeValidator(_listed), Field(min_length=1, max_length=1100), Ordered
    ] = [date(2020, 7, 8)]
    days: Annotated[Whole, Field(gt=0, le=366)] = 7
    interval_minutes: Annotated[Whole, Field(gt=0, le=1440)] = 5
    costs: CostSettings = CostSettings()
    lead_intervals: Annotated[Whole, Field(gt=0, le=1440)] = 1
    error_models: _built_in_first(ERROR_MODELS) = Field(default=["fixed"], min_length=1)  # type: ignore[valid-type]
    own_error_models: Annotated[dict[Name, OwnErrorModel], MayBeEmpty] = {}
    strategies: _built_in_first(STRATEGIES) = Field(default=["mc", "is", "bq"], min_length=1)  # type: ignore[valid-type]
    own_strategies: Annotated[dict[Name, OwnStrategy], MayBeEmpty] = {}
    scenarios: Annotated[list[Size], BeforeValidator(_listed), Ordered] = Field(
        default=[5, 10, 20, 50], min_length=1
    )
    baselines: _among(tuple(BASELINES)) = Field(  # type: ignore[valid-type]
        default=["perfect", "deterministic", "dense"]
    )
    replications: Annotated[Whole, Field(gt=0, le=MAX_REPLICATIONS)] = 10
    seed: Whole = 0
    trace: Annotated[list[Time], BeforeValidator(_listed), Field(max_length=1000), Ordered] = []
    network: Literal["copper-plate", "dc"] = "copper-plate"
    commitment: Annotated[
        Literal["none", "day-ahead"], BeforeValidator(lambda value: value or "none")
    ] = "none"
    balancing: BalancingSection = BalancingSection()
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

    @property
    def lead_minutes(self) -> int:
        return self.lead_intervals * self.interval_minutes

    def window_at(self, time: datetime) -> date | None:
        """Return the first day of the first window that holds the time."""
        return next((w for w in self.weeks if 0 <= (time.date() - w).days < self.days), None)

    def plain(self) -> dict[str, Any]:
        """Return the settings as JSON values. Keys are sorted, so their order changes no result."""
        settings = self.model_dump(mode="json", by_alias=True)
        in_order: dict[str, Any] = json.loads(json.dumps(settings, sort_keys=True))
        return in_order
