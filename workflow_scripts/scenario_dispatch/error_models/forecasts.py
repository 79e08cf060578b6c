"""Checks what a user's forecast returns, and converts it to a table of quantiles."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.common.words import time_text
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.table import PROBABILITIES, QuantileRow, Table, sample_quantiles
from scenario_dispatch.errors import StudyError

log = logging.getLogger(__name__)
# Fitted quantiles often cross a little. A fall of this share of their range is more than that.
MOST_FALL = 0.1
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
    # An interval that is dispatched on its actual values uses no forecast, and 0 needs no spread.
    counts = ~window.uses_actual_values & np.array([row.values_mw.any() for row in rows])
    _require_spread(rows, counts, window, key)
    _require_rising(rows, counts, window, key)
    return Table.of([QuantileRow(row.probabilities, np.sort(row.values_mw)) for row in rows])


def _require_spread(rows: list[QuantileRow], counts: Bools, window: Window, key: str) -> None:
    is_single = counts & np.array([len(row.values_mw) == 1 for row in rows])
    if not is_single.any():
        return
    probability = rows[is_single.argmax()].probabilities[0]
    if probability != 0.5:
        raise StudyError(
            f"{key}: gives only the {100 * probability:g}% quantile, which says nothing of the "
            "spread. Give several `quantiles`. To price a column as a point forecast, name it "
            "under `point`."
        )
    subject = f"{key}: it gives a single value {_how_often(is_single, window)}."
    if is_single.sum() > counts.sum() / 2:
        raise StudyError(
            f"{subject} Scenarios need a spread, so return several quantiles or members. Or give "
            "the values as a file or a frame under `point`, where they get the spread of their "
            "past errors."
        )
    log.warning(f"{subject} It is priced as certain there.")


def _require_rising(rows: list[QuantileRow], counts: Bools, window: Window, key: str) -> None:
    fall_mw = np.array([np.max(np.maximum.accumulate(mw) - mw) for _, mw in rows])
    range_mw = np.array([np.ptp(mw) for _, mw in rows])
    is_reversed = counts & (fall_mw > MOST_FALL * range_mw)
    if is_reversed.sum() > (counts & (range_mw > 0)).sum() / 2:
        raise StudyError(
            f"{key}: its quantiles cross {_how_often(is_reversed, window)}. If they are levels of "
            "exceedance, such as POE90 or a P90 that is the low value, give each the probability "
            "of staying below it, as in `quantiles: {0.1: POE90, 0.5: POE50}`."
        )
    if (crosses := counts & (fall_mw > 1e-9)).any():
        log.warning(f"{key}: its quantiles cross {_how_often(crosses, window)}. They were sorted.")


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


def _how_often(is_affected: Bools, window: Window) -> str:
    times = window.time[is_affected]
    return (
        f"in {len(times):,} of the {len(is_affected):,} intervals from {window.first_day}, first "
        f"at {time_text(times[0])}"
    )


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
