"""The config's sections that say where the system, wind, solar and load come from."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictInt

from scenario_dispatch.common.setting_types import (
    MayBeEmpty,
    Nullable,
    Number,
    Positive,
    Section,
    Text,
    Whole,
)
from scenario_dispatch.readers.formats import WIND_SOURCES


def _as_text(value: Any) -> Any:
    """YAML reads NO, Norway's code, as false."""
    if isinstance(value, bool):
        raise ValueError("must be put in quotes")
    return value


# A whole number is a position. `coerce_numbers_to_str` would make it a heading.
Column = Annotated[StrictInt, Field(gt=0)] | Annotated[str, Field(min_length=1, strict=True)]
Offset = Annotated[Number, Field(ge=-12, le=14, multiple_of=0.25)]
Address = Annotated[str, Field(pattern=r"^https?://")]


class SystemSettings(Section):
    path: Text = None
    utc_offset: Annotated[Offset | None, Nullable] = None
    minimum_output: bool = False
    renewable_series: bool = False
    cost_curves: Annotated[Literal["average", "segments"] | None, Nullable] = None


class PlantSettings(Section):
    bus: Text = None  # a PyPSA network's own generator needs none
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
    capacity_mw: Annotated[Positive | None, Nullable] = None
    plants: Annotated[dict[str, PlantSettings], MayBeEmpty] = {}
    site_table: Text = None
    site_capacity_mw: Positive = 16.0
    power_curve: Literal["iec1", "iec2", "iec3", "offshore"] = "iec2"
    wake_factor: Annotated[Number, Field(gt=0, le=1)] = 0.95
    utc_offset: Annotated[Offset | None, Nullable] = None
    far_km: Positive = 100.0
    download: bool = False
    site_table_url: Address = "https://data.nlr.gov/system/files/54/wtk_site_metadata.csv"
    site_url: Address = (
        "https://nrel-pds-wtk.s3.amazonaws.com/wtk-techno-economic/pywtk-data/met_data/"
        "{folder}/{site}.nc"
    )


class SolarSettings(FileSection):
    column: Annotated[Column | dict[str, Column] | None, Nullable] = None
    capacity_mw: Annotated[Positive | None, Nullable] = None
    plants: Annotated[dict[str, PlantSettings], MayBeEmpty] = {}
    scale: Annotated[Number, Field(gt=0, le=1e4)] = 1.0


class LoadSettings(FileSection):
    column: Annotated[Column | None, Nullable] = None
    scale: Annotated[Number, Field(gt=0, le=1e6)] = 1.0
