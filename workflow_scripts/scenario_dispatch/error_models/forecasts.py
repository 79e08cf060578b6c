"""What a user's forecast may return, and how it becomes a table of quantiles."""

import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.table import PROBABILITIES, Table, ranked
from scenario_dispatch.errors import StudyError

log = logging.getLogger(__name__)
_QUANTILE_LABEL = re.compile(r"(?:q|quantile|p)[_ ]?([\d.]+)|([\d.]+) ?%", re.IGNORECASE)


@dataclass(frozen=True)
class Quantiles:
    """The MW that the quantity will stay below, with each probability."""

    probabilities: ArrayLike
    values_mw: ArrayLike


def as_quantiles(forecast: Any) -> tuple[Floats, Floats]:
    """Rising probabilities, and their values as they were given."""
    if probabilities_in_index := _probabilities_among(_labels(forecast)):
        forecast = Quantiles(probabilities_in_index, forecast)
    if isinstance(forecast, Quantiles):
        probabilities = _numbers(forecast.probabilities, "the probabilities")
        values_mw = _numbers(forecast.values_mw, "the values")
        if len(probabilities) != len(values_mw):
            raise StudyError(
                f"it gave {len(probabilities)} probabilities and {len(values_mw)} values. Give one "
                "value for each"
            )
        for odd in probabilities[(probabilities <= 0) | (probabilities >= 1)][:1]:
            raise StudyError(f"it gave the probability {odd:g}. Each must lie between 0 and 1")
        order = probabilities.argsort()
        if not np.diff(probabilities[order]).all():
            raise StudyError("it gave a probability twice. Give each once")
        return probabilities[order], values_mw[order]
    if inverse := getattr(forecast, "ppf", None) or getattr(forecast, "icdf", None):
        return PROBABILITIES, _numbers(inverse(PROBABILITIES), "the distribution's quantiles")
    return ranked(_numbers(forecast, "the ensemble's members"))


def _labels(forecast: Any) -> list[Any]:
    """The index of a pandas Series. This module is spared the import of pandas."""
    is_series = getattr(forecast, "ndim", None) == 1 and hasattr(forecast, "index")
    return list(forecast.index) if is_series else []


def _probabilities_among(labels: Sequence[Any]) -> list[float]:
    """The labels, if they are probabilities, as those from `.quantile([...])` are."""
    if all(re.fullmatch(r"0?\.\d+|1\.0|\de-\d+", str(label)) for label in labels):
        return [float(label) for label in labels]
    found = [_QUANTILE_LABEL.fullmatch(str(label)) for label in labels]
    numbers = [float(one[1] or one[2]) for one in found if one]
    is_count = (np.diff(numbers) == 1).all()  # as members are numbered
    if len(numbers) == len(labels) and not is_count:
        raise StudyError(
            f"it gave a Series whose labels, such as {labels[0]!r}, may name quantiles. Return "
            "`sd.Quantiles(probabilities, series)`, or `series.to_numpy()` for ensemble members"
        )
    return []


def table_of(rows: list[tuple[Floats, Floats]], window: Window, key: str) -> Table:
    """From a row for each interval. Crossed quantiles are sorted."""

    def how_often(flags: list[bool]) -> str:
        """Empty if never. An interval that is dispatched on the truth uses no forecast."""
        times = window.time[np.array(flags) & ~window.is_on_truth]
        if not times.size:
            return ""
        return (
            f"in {len(times):,} of the {len(rows):,} intervals from {window.first_day}, first at "
            f"{when(times[0])}"
        )

    if crossed := how_often([bool((np.diff(mw) < -1e-9).any()) for _, mw in rows]):
        log.warning(f"{key}: its quantiles cross {crossed}. They were sorted.")
    if single := how_often([len(mw) == 1 for _, mw in rows]):
        log.warning(
            f"{key}: it gives a single value {single}. That is priced as certain, so the dispatch "
            "keeps no margin. Give several quantiles or members. A file's `point` forecast gets "
            "the spread of its past errors."
        )
    return Table.of([(probabilities, np.sort(values_mw)) for probabilities, values_mw in rows])


def when(time: np.datetime64) -> str:
    return str(time.astype("datetime64[m]")).replace("T", " ")


def _numbers(given: Any, what: str) -> Floats:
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
