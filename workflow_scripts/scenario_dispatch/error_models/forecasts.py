"""What a user's forecast may return, and how it becomes a table of quantiles."""

import logging
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from scenario_dispatch.arrays import Floats, Times
from scenario_dispatch.error_models.table import PROBABILITIES, Table, ranked
from scenario_dispatch.errors import StudyError

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Quantiles:
    """The MW that the quantity will stay below, with each probability."""

    probabilities: ArrayLike
    values_mw: ArrayLike


def as_quantiles(forecast: Any) -> tuple[Floats, Floats]:
    """Rising probabilities, and their values as they were given."""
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


def table_of(rows: list[tuple[Floats, Floats]], time: Times, key: str) -> Table:
    """Crossed quantiles are sorted."""
    crossed = [t for t, (_, values_mw) in enumerate(rows) if (np.diff(values_mw) < -1e-9).any()]
    if crossed:
        log.warning(
            f"{key}: its quantiles cross in {len(crossed):,} of the {len(rows):,} intervals from "
            f"{time[0].astype('datetime64[D]')}, first at {when(time[crossed[0]])}. They "
            "were sorted."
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
