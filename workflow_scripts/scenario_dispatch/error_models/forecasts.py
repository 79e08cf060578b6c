"""Checks what a user's forecast returns, and converts it to a table of quantiles."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.quantile_checks import check_quantiles
from scenario_dispatch.error_models.table import PROBABILITIES, QuantileRow, Table, sample_quantiles
from scenario_dispatch.errors import StudyError

_PROBABILITY_LABEL = re.compile(r"0?\.\d+|1\.0|\de-\d+")
# Such as q10, P90 or 5%.
_QUANTILE_LABEL = re.compile(r"(?:q|quantile|p)[_ ]?([\d.]+)|([\d.]+) ?%", re.IGNORECASE)


@dataclass(frozen=True)
class Quantiles:
    """The MW that the quantity will stay below, with each probability."""

    probabilities: ArrayLike
    values_mw: ArrayLike


def as_quantiles(forecast: Any) -> QuantileRow:
    """Convert any form of forecast to quantiles. Values that cross are not yet sorted."""
    probabilities = _probabilities_in(_series_labels(forecast))
    if probabilities:
        forecast = Quantiles(probabilities, forecast)
    if isinstance(forecast, Quantiles):
        return _checked(forecast)
    inverse_cdf = getattr(forecast, "ppf", None) or getattr(forecast, "icdf", None)
    if inverse_cdf:
        values_mw = _numbers(inverse_cdf(PROBABILITIES), "the distribution's quantiles")
        return QuantileRow(PROBABILITIES, values_mw)
    return sample_quantiles(_numbers(forecast, "the ensemble's members"))


def table_of(rows: list[QuantileRow], window: Window, key: str) -> Table:
    """Make the table from a row for each interval. Quantiles that cross are sorted."""
    check_quantiles(key, rows, window.time, is_used=~window.uses_actual_values)
    return Table.of([QuantileRow(row.probabilities, np.sort(row.values_mw)) for row in rows])


def _checked(forecast: Quantiles) -> QuantileRow:
    probabilities = _numbers(forecast.probabilities, "the probabilities")
    values_mw = _numbers(forecast.values_mw, "the values")
    if len(probabilities) != len(values_mw):
        raise StudyError(
            f"it gave {len(probabilities)} probabilities and {len(values_mw)} values. Give one "
            "value for each"
        )
    outside = probabilities[(probabilities <= 0) | (probabilities >= 1)]
    if outside.size:
        raise StudyError(f"it gave the probability {outside[0]:g}. Each must lie between 0 and 1")
    if len(np.unique(probabilities)) < len(probabilities):
        raise StudyError("it gave a probability twice. Give each once")
    order = probabilities.argsort()
    return QuantileRow(probabilities[order], values_mw[order])


def _series_labels(forecast: Any) -> list[Any]:
    """The index, if `forecast` is a pandas Series. pandas is too slow to import for this."""
    is_series = getattr(forecast, "ndim", None) == 1 and hasattr(forecast, "index")
    return list(forecast.index) if is_series else []


def _probabilities_in(labels: Sequence[Any]) -> list[float]:
    """The labels as numbers, if they are probabilities, as those from `.quantile([...])` are."""
    if all(_PROBABILITY_LABEL.fullmatch(str(label)) for label in labels):
        return [float(label) for label in labels]
    matches = [_QUANTILE_LABEL.fullmatch(str(label)) for label in labels]
    numbers = [float(match[1] or match[2]) for match in matches if match]
    are_member_numbers = (np.diff(numbers) == 1).all()  # such as p1, p2, p3
    if all(matches) and not are_member_numbers:
        raise StudyError(
            f"it gave a Series whose labels, such as {labels[0]!r}, may name quantiles. Return "
            "`sd.Quantiles(probabilities, series)`, or `series.to_numpy()` for ensemble members"
        )
    return []


def _numbers(given: Any, what: str) -> Floats:
    """Convert to one row of finite numbers. `what` names them in messages."""
    try:
        numbers = np.array(given, dtype=float)
    except (TypeError, ValueError):
        numbers = None
    if numbers is None or given is None:
        raise StudyError(
            f"it gave {type(given).__name__} for {what}. Return `sd.Quantiles`, an array of "
            "ensemble members or a SciPy distribution"
        )
    if numbers.ndim != 1 or not numbers.size:
        raise StudyError(f"{what} have the shape {numbers.shape}. Give one row of numbers")
    if not np.isfinite(numbers).all():
        raise StudyError(f"{what} hold NaN or an infinite number. Note that gaps in `past` are NaN")
    return numbers
