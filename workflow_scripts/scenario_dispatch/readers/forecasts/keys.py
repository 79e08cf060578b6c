"""Checks the keys that describe a forecast or a covariate, and turns them into settings.

The keys come from the config, or from a call of `compare`. This module is quick to import.
"""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

from scenario_dispatch.data.observed import QUANTITIES
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.settings import ForecastSettings, ValueColumns

TIME_KEYS = ("time", "issued", "horizon", "known_hours_ahead", "time_zone", "timestamps")
FILE_KEYS = (*TIME_KEYS, "unit", "where")
MOST_HOURS_AHEAD = 24_000
VALUE_KEYS = ("point", "quantiles", "members", "probability", "value")
FORECAST_KEYS = (*VALUE_KEYS, "of", "capacity_mw", *FILE_KEYS)
COVARIATE_KEYS = ("column", "of", "capacity_mw", *FILE_KEYS)
_LAYOUTS = ({"point"}, {"quantiles"}, {"members"}, {"probability", "value"}, {"members", "value"})

Keys = Mapping[str, Any]
Inherited = Mapping[str, Sequence[str]]  # by setting, a value and the key that it comes from


def check_forecast_keys(key: str, keys: Keys) -> None:
    given = {name for name in VALUE_KEYS if keys.get(name)}
    is_list = isinstance(keys.get("members"), list | tuple)
    if given not in _LAYOUTS or (given == {"members", "value"} and is_list):
        named = " and ".join(f"`{name}`" for name in sorted(given)) or "no column of values"
        raise StudyError(
            f"{key}: has {named}. Give one of `point`, `quantiles` and `members`. If each quantile "
            "or member has a row of its own, give its column as `probability` or `members`, with "
            "`value`."
        )
    if given == {"members"} and not is_list and "*" not in str(keys["members"]):
        raise StudyError(
            f"{key}.members: names one column. Give a list of columns, or a pattern such as "
            "member_*. If that column says which member a row is, give `value` too."
        )
    _check_file_keys(key, keys)


def check_covariate_keys(key: str, name: str, keys: Keys) -> None:
    if name in QUANTITIES:
        raise StudyError(f"{key}: `history` has that name for the measurements. Choose another.")
    for setting in ("unit", "capacity_mw"):
        if keys.get(setting) and not keys.get("of"):
            raise StudyError(
                f"{key}.{setting}: has no effect, because a covariate without `of` is left in its "
                "own unit. Remove it, or add `of: wind`, `solar` or `load`."
            )
    _check_file_keys(key, keys)


def _check_file_keys(key: str, keys: Keys) -> None:
    if keys.get("of") == "load" and keys.get("capacity_mw"):
        raise StudyError(f"{key}.capacity_mw: a load has none. Remove it.")
    hours = keys.get("known_hours_ahead")
    is_number = isinstance(hours, Real) and not isinstance(hours, bool)
    if hours is not None and not (is_number and abs(hours) <= MOST_HOURS_AHEAD):
        raise StudyError(
            f"{key}.known_hours_ahead: must be a number of hours up to {MOST_HOURS_AHEAD:,}, not "
            f"{hours!r}."
        )
    if keys.get("horizon") and keys.get("time"):
        raise StudyError(f"{key}.horizon: takes the place of `time`. Remove one of the two.")
    if keys.get("horizon") and keys.get("issued") is False:
        raise StudyError(f"{key}.horizon: counts from `issued`. Name that column.")


def settings_of_forecast(
    key: str, keys: Keys, utc_offset: float, inherited: Inherited
) -> ForecastSettings:
    values = ValueColumns(**{name: keys[name] for name in VALUE_KEYS if keys.get(name)})
    options = _file_options(keys, utc_offset, inherited)
    of = keys.get("of") or "wind"
    return ForecastSettings(key, keys["path"], of, values, keys.get("capacity_mw"), options)


def settings_of_covariate(
    key: str, keys: Keys, followed: str, utc_offset: float, inherited: Inherited
) -> ForecastSettings:
    """`followed` is the quantity whose dates it follows."""
    values = ValueColumns(point=keys.get("column"), is_covariate=True)
    options = _file_options(keys, utc_offset, inherited) | {"keeps_unit": not keys.get("of")}
    return ForecastSettings(key, keys["path"], followed, values, keys.get("capacity_mw"), options)


def _file_options(keys: Keys, utc_offset: float, inherited: Inherited) -> dict[str, Any]:
    own = {name: keys[name] for name in FILE_KEYS if keys.get(name) is not None}
    return own | {"utc_offset": utc_offset, "inherited": inherited}
