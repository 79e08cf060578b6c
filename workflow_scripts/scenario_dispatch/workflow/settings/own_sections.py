"""The config's sections for a user's own strategies and forecasts."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Discriminator, Field, Tag

from scenario_dispatch.common.setting_types import (
    MayBeEmpty,
    Name,
    Nullable,
    Number,
    Positive,
    Section,
    Text,
)
from scenario_dispatch.workflow.settings.data_sections import Column, FileSection


def _boolean(value: Any) -> Any:
    """Python takes 0 for false."""
    if not isinstance(value, bool):
        raise ValueError("must be false")
    return value


Off = Annotated[Literal[False], BeforeValidator(_boolean)]
# The tags are in brackets, which keeps them out of the key that a message names.
QuantileColumns = Annotated[
    Annotated[dict[Annotated[Number, Field(gt=0, lt=1)], Column], Tag("[columns]")]
    | Annotated[str, Tag("[pattern]")],
    Discriminator(lambda value: "[pattern]" if isinstance(value, str) else "[columns]"),
]


class OwnStrategy(Section):
    file: str
    random: bool = False
    options: Annotated[dict[str, Any], MayBeEmpty] = {}


class ForecastSection(FileSection):
    """What a file of forecasts and that of a covariate have in common."""

    issued: Annotated[Column | Off | None, Nullable] = None
    horizon: Annotated[Column | None, Nullable] = None
    known_hours_ahead: Annotated[Number | None, Nullable] = None
    capacity_mw: Annotated[Positive | None, Nullable] = None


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
