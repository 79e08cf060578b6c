"""The types of settings, for pydantic. They take a value as YAML or `--config` hands it over."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    NaiveDatetime,
    model_validator,
)


def null(value: Any) -> Any:
    """`--config` hands over nested values as text."""
    return None if isinstance(value, str) and value in ("null", "None", "~") else value


def listed(value: Any) -> list[Any]:
    if value is None:
        return []
    is_several = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
    return list(value) if is_several else [value]


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _not_number(value: Any) -> Any:
    if isinstance(value, int | float):
        raise ValueError("must be a date such as 2020-07-08")
    return value


Nullable = BeforeValidator(null)
MayBeEmpty = BeforeValidator(lambda value: null(value) or {})
MayBeSingle = BeforeValidator(listed)
Ordered = AfterValidator(lambda items: sorted(set(items)))

Number = Annotated[float, BeforeValidator(_not_boolean), Field(allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
Whole = Annotated[int, BeforeValidator(_not_boolean)]
Day = Annotated[date, BeforeValidator(_not_number)]
Time = Annotated[NaiveDatetime, BeforeValidator(_not_number)]
Text = Annotated[str | None, Nullable]
Name = Annotated[str, Field(pattern=r"^\w[\w.+-]*$", max_length=80)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _empty_is_default(cls, value: Any) -> Any:
        return {} if value is None else value
