"""Reads a forecast or a covariate from a pandas frame, with the keys that a file has."""

import re
from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.data.forecast import Actual
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.forecasts import keys as checks
from scenario_dispatch.readers.forecasts.keys import Inherited, Keys
from scenario_dispatch.readers.forecasts.reading import ForecastFile
from scenario_dispatch.readers.metered.cells import Sheet
from scenario_dispatch.readers.metered.frames import sheet_of_frame
from scenario_dispatch.readers.metered.labels import MW_PER_UNIT, words_of
from scenario_dispatch.readers.metered.time_columns import means_issue_time

DATA = "data"  # the key of the frame, in place of `path`
SOURCE = "the frame"
_CHOICES = {"timestamps": ("start", "end"), "unit": tuple(MW_PER_UNIT)}
_QUANTILE = re.compile(r"(q|p|quantile|)[_ ]?(\d+([._]\d+)?)(%?)", re.IGNORECASE)
_MEMBER = re.compile(r"((?:member|ens|ensemble)[_ ]?)\d+", re.IGNORECASE)
_BOUND = re.compile(r"(.*)-(lo|hi)-[\d.]+")


def forecast_frame(key: str, keys: Keys, actual: Actual, utc_offset: float | None) -> ForecastFile:
    """If no key names the values, the headings must plainly show the layout."""
    sheet, keys = _checked(key, keys, checks.FORECAST_KEYS)
    keys = _horizon_key(sheet, keys) | dict(keys)
    if not any(keys.get(name) for name in checks.VALUE_KEYS):
        keys = dict(keys) | _value_keys(key, sheet, keys)
    checks.check_forecast_keys(key, keys)
    offset = _utc_offset(actual, utc_offset)
    settings = checks.settings_of_forecast(key, keys, offset, _inherited(actual))
    return ForecastFile(actual, settings, sheet)


def covariate_frame(
    key: str, name: str, keys: Keys, actual: Actual, utc_offset: float | None
) -> ForecastFile:
    sheet, keys = _checked(key, keys, checks.COVARIATE_KEYS)
    keys = _horizon_key(sheet, keys) | dict(keys)
    checks.check_covariate_keys(key, name, keys)
    offset = _utc_offset(actual, utc_offset)
    settings = checks.settings_of_covariate(key, keys, actual.quantity, offset, _inherited(actual))
    return ForecastFile(actual, settings, sheet)


def _checked(key: str, keys: Keys, known: Collection[str]) -> tuple[Sheet, Keys]:
    """What the config's schema does for a file."""
    if unknown := [name for name in keys if name not in (DATA, *known)]:
        raise StudyError(f"{key}: has no key {unknown[0]!r}. It has: {', '.join([DATA, *known])}.")
    data = keys.get(DATA)
    if not isinstance(data, pd.DataFrame | pd.Series) or data.empty:
        raise StudyError(f"{key}: `{DATA}` must be a pandas frame or series, with some rows.")
    for name, choices in _CHOICES.items():
        if keys.get(name) not in (None, *choices):
            raise StudyError(
                f"{key}.{name}: must be one of {', '.join(choices)}, not {keys[name]!r}."
            )
    if keys.get("capacity_mw") is not None and not 0 < keys["capacity_mw"] < np.inf:
        raise StudyError(f"{key}.capacity_mw: must be above 0, not {keys['capacity_mw']}.")
    quantiles = keys.get("quantiles") or {}
    if not isinstance(quantiles, str) and not all(0 < float(p) < 1 for p in quantiles):
        raise StudyError(
            f"{key}.quantiles: each probability must lie between 0 and 1. Write 10% as 0.1."
        )

    frame = (
        data.to_frame("value" if data.name is None else data.name)
        if isinstance(data, pd.Series)
        else data
    )
    if not any(keys.get(name) for name in (*checks.VALUE_KEYS, "column")):
        # sktime puts the name of the variable above those of its quantiles.
        while frame.columns.nlevels > 1 and len(frame.columns.unique(0)) == 1:
            frame = frame.droplevel(0, axis=1)
    where = {name: str(value) for name, value in (keys.get("where") or {}).items()}
    source = f"{SOURCE} of {key}"
    return sheet_of_frame(source, frame), {**keys, "path": source, "where": where}


def _headings(sheet: Sheet) -> list[str]:
    _, headings = next(sheet.rows())
    return [str(heading) for heading in headings]


def _first_rows(sheet: Sheet) -> pd.DataFrame:
    assert sheet.blocks
    return next(sheet.blocks())


def _horizon_key(sheet: Sheet, keys: Keys) -> dict[str, Any]:
    """A heading such as `horizon` gives the time only if no column of dates does."""
    headings = _headings(sheet)
    first_rows = _first_rows(sheet)
    horizons = list(filter(_means_horizon, headings))
    dates = [one for i, one in enumerate(headings) if _holds_dates(first_rows[i])]
    is_only_issue = len(dates) == 1 and (keys.get("issued") or means_issue_time(dates[0]))
    return (
        {"horizon": horizons[0]}
        if is_only_issue and len(horizons) == 1 and not keys.get("time")
        else {}
    )


def _means_horizon(heading: str) -> bool:
    return bool({"horizon", "lead"} & set(words_of(heading).split()))


def _holds_dates(column: pd.Series) -> bool:
    return bool(re.match(r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d\d", str(column.iloc[0])))


def _value_keys(key: str, sheet: Sheet, keys: Keys) -> dict[str, Any]:
    headings = _headings(sheet)
    first_rows = _first_rows(sheet)
    taken = [keys.get("horizon"), *keys["where"]]
    numbers = [
        heading
        for i, heading in enumerate(headings)
        if pd.api.types.is_numeric_dtype(first_rows[i])
        and heading not in taken
        and not _means_horizon(heading)
    ]
    for setting, names in (("probability", ("probability", "quantile")), ("members", ("member",))):
        row_keys = [heading for heading in headings if heading.lower() in names]
        values = [heading for heading in numbers if heading not in row_keys]
        if len(row_keys) == 1 and len(values) == 1:
            return {setting: row_keys[0], "value": values[0]}
    if len(numbers) == 1:
        return {"point": numbers[0]}

    models = {match[1] for match in map(_BOUND.fullmatch, numbers) if match}
    members = {match[1] for match in map(_MEMBER.fullmatch, numbers) if match}
    quantiles = [match for match in map(_QUANTILE.fullmatch, numbers) if match]
    # Plain whole numbers may be members, horizons or percentages.
    are_marked = all(
        match[1] or match[4] or float(match[2].replace("_", ".")) % 1 for match in quantiles
    )
    layouts: list[dict[str, Any]] = [{"quantiles": f"{model}*"} for model in models]
    layouts += [{"members": f"{start}*"} for start in members]
    if quantiles and are_marked:
        layouts += [{"quantiles": f"{start}*"} for start in {match[1] for match in quantiles}]
    if len(layouts) != 1:
        raise StudyError(
            f"{key}: the headings {', '.join(numbers) or 'of its frame'} do not show which columns "
            f"hold the forecast. Give a dict such as {{{DATA!r}: frame, 'point': column}}, or with "
            "`quantiles`, `members`, or `probability` and `value`."
        )
    return layouts[0]


def _utc_offset(actual: Actual, given: float | None) -> float:
    """That of the windows' standard time. NaN if it is not known, which only a zone needs."""
    return float(actual.series.origin.utc_offset if given is None else given)


def _inherited(actual: Actual) -> Inherited:
    inherited = {"timestamps": ("start", "as in a pandas index")}
    if zone := actual.series.origin.time_zone:
        inherited["time_zone"] = zone, f"as the {actual.quantity}"
    return inherited
