"""Builds an error model from tables of quantiles.

The dependence among the series is that of a fixed t, fitted to the days before the window.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.fixed import fixed_before_window
from scenario_dispatch.error_models.model import AT_NIGHT, ErrorModel
from scenario_dispatch.error_models.standard import logit, sobol_points, standard_quantile
from scenario_dispatch.error_models.table import LOG_ODDS, Table

# With one series there is no split, and the t only says at which probabilities BQ's nodes lie.
REFERENCE_DF = 4.0
SAMPLE_SIZE = 4096  # of the sample from which the sum of several quantities' errors is found


def model_of_errors(window: Window, total: Table) -> ErrorModel:
    """The model whose total error has the quantiles `total`."""
    if len(window.series) > 1:
        split = fixed_before_window(window)
    else:
        split = ErrorModel.of_total(REFERENCE_DF, location_mw=0.0, scale_mw=1.0)
    return replace(split, total=total, lead=window.observed.lead, point_mw=total.point_mw)


def model_of_forecasts(window: Window, forecasts: Mapping[str, Table]) -> ErrorModel:
    """The model for forecasts of the quantities themselves, not of their errors.

    A quantity without a forecast keeps that t, and its point is persistence.
    """
    errors = {}
    for quantity, table in forecasts.items():
        signed = table.negated() if quantity == "load" else table
        persistence_mw = window.signed_forecast_mw[:, window.quantity == quantity].sum(axis=1)
        errors[quantity] = signed.shifted(-persistence_mw)
    quantities = window.observed.quantities
    if len(quantities) == 1:
        return model_of_errors(window, errors[quantities[0]])
    fixed = fixed_before_window(window)
    return replace(
        _rescaled(window, fixed, errors),
        total=_total_error(window, fixed, errors),
        point_mw=np.sum([table.own_point_mw() for table in errors.values()], axis=0),
    )


def _total_error(window: Window, fixed: ErrorModel, errors: Mapping[str, Table]) -> Table:
    """The quantiles of the sum of the quantities' errors, with the fixed t as their copula.

    In a sample of the fixed t, each quantity's value is replaced by its forecast's quantile of the
    same rank. The sums of those values are a sample of the total.
    """
    quantities = window.observed.quantities
    membership = (np.array(quantities)[:, None] == window.quantity).astype(float)
    z = sobol_points(fixed.df, len(quantities), SAMPLE_SIZE)
    rank_log_odds = logit((np.arange(SAMPLE_SIZE) + 0.5) / SAMPLE_SIZE)
    # A forecast may go beyond its quantity's limits. It is clipped, or that part would later be
    # moved to the other quantities.
    series_low_mw, series_high_mw = window.error_range_mw
    low_mw = membership @ series_low_mw.T  # (quantities, intervals)
    high_mw = membership @ series_high_mw.T

    values_mw = np.empty((len(window.time), len(LOG_ODDS)))
    # The fixed t has one form for the night and one for the day.
    for intervals in (np.flatnonzero(window.is_night), np.flatnonzero(~window.is_night)):
        if not intervals.size:
            continue
        student = fixed.at(int(intervals[0]))
        root_mw = np.linalg.qr((membership @ student.factor_mw).T, "r")
        sample_mw = (membership @ student.location_mw + z[:, : len(root_mw)] @ root_mw).T
        log_odds = [rank_log_odds[row.argsort().argsort()] for row in sample_mw]
        unforecast_mw = sample_mw[[quantity not in errors for quantity in quantities]].sum(axis=0)
        for t in intervals:
            total_mw = unforecast_mw
            for quantity, table in errors.items():
                k = quantities.index(quantity)
                error_mw = np.interp(log_odds[k], table.log_odds, table.values_mw[t])
                total_mw = total_mw + error_mw.clip(low_mw[k, t], high_mw[k, t])
            values_mw[t] = np.interp(LOG_ODDS, rank_log_odds, np.sort(total_mw))

    # The range of probabilities that every one of the forecasts gave.
    lowest = np.max([table.given[:, 0] for table in errors.values()], axis=0)
    highest = np.min([table.given[:, 1] for table in errors.values()], axis=0)
    return Table(LOG_ODDS, values_mw, given=np.column_stack([lowest, highest]))


def _rescaled(window: Window, fixed: ErrorModel, errors: Mapping[str, Table]) -> ErrorModel:
    """The fixed t, with each quantity given its forecast's median and its 10–90% width."""
    count = len(window.time)
    standard_width = 2 * standard_quantile(fixed.df, np.array(0.9))
    location_mw = np.broadcast_to(fixed.location_mw, (count, len(window.series))).copy()
    factor_mw = np.broadcast_to(fixed.factor_mw, (count, *fixed.factor_mw.shape[1:])).copy()
    for quantity, table in errors.items():
        columns = window.quantity == quantity
        fixed_scale_mw: Floats = np.linalg.norm(factor_mw[:, columns].sum(axis=1), axis=1)
        scale_mw = (table.quantile(0.9) - table.quantile(0.1)) / standard_width
        ratio = scale_mw / np.maximum(fixed_scale_mw, 1e-6)
        factor_mw[:, columns] *= np.maximum(ratio, AT_NIGHT)[:, None, None]
        # The median is divided among the quantity's series in proportion to their forecasts.
        size_mw = np.abs(window.signed_forecast_mw[:, columns]) + 1e-9
        median_mw = table.quantile(0.5)[:, None]
        location_mw[:, columns] = median_mw * size_mw / size_mw.sum(axis=1, keepdims=True)
    return replace(fixed, location_mw=location_mw, factor_mw=factor_mw).rotated()
